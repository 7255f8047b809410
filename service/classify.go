package service

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/catalog"
)

// ClassifyRequest asks which source made a signal.
type ClassifyRequest struct {
	Array, Recipe string
	Onset         time.Time     // zero to search the whole waveform
	Search        time.Duration // either side of Onset
	Top           int           // candidates to list
	Bands         bool          // give their scores by band
	Save          bool          // keep the answer for review
}

// Window tells which window of a waveform was scored.
type Window struct {
	Onset    time.Time
	Sensors  []string // that took part
	Warnings []field.Warning
}

// Classification is the answer to a ClassifyRequest.
type Classification struct {
	registry.Answer
	Window
	Evidence      verdict.Verdict
	FrequenciesHz []float64
	Attribution   string // the id under which it was saved
}

// Classify scores a window against the active templates. Unless it is to save the answer, it makes no query.
func (s *Service) Classify(ctx context.Context, req ClassifyRequest, body Body) (*Classification, error) {
	a, shelf, err := s.shelf(req.Array, req.Recipe)
	if err != nil {
		return nil, err
	}
	var span wave.Span
	if !req.Onset.IsZero() {
		if span = shelf.Plan.Span(req.Onset); req.Save {
			span = newKeeper(a, req.Onset, nil).reach()
		}
		span = widen(span, req.Search)
	}
	r, err := s.decode(ctx, body, a.Has, span)
	if err != nil {
		return nil, err
	}
	if req.Onset.IsZero() || req.Search > 0 {
		if req.Onset, err = s.search(ctx, shelf, r, req); err != nil {
			return nil, err
		}
	}
	c, err := s.classify(ctx, shelf, r, req)
	if err == nil && req.Save {
		c.Attribution, err = s.saveAttribution(ctx, a, c, r.Traces)
	}
	return c, err
}

func (s *Service) shelf(array, recipe string) (*catalog.Array, *catalog.Shelf, error) {
	a, err := s.catalog.Array(array)
	if err != nil {
		return nil, nil, err
	}
	shelf, err := a.Shelf(recipe)
	return a, shelf, err
}

// search returns the onset whose window fits a template best. Where no window
// is usable, it returns one whose refusal will name the cause.
func (s *Service) search(ctx context.Context, shelf *catalog.Shelf, r recording, req ClassifyRequest) (time.Time, error) {
	onsets, fallback := widen(wave.Span{From: req.Onset, To: req.Onset}, req.Search), req.Onset
	if req.Onset.IsZero() {
		if shelf.Bank.Len() == 0 {
			return fallback, fault.Invalid.New("no_templates", "recipe %q has no active template to find a window with; build one, or give onset", shelf.Recipe)
		}
		onsets = shelf.Bank.Onsets(r.Traces)
		fallback = r.Span.From.Add(r.Span.From.Sub(shelf.Plan.Span(r.Span.From).From)) // its window starts with the data
	}
	c := windowCost(shelf.Plan.Recipe(), r.Traces, kernelFlopsPerS)
	if err := s.checkCost(ctx, c, smallerWindow); err != nil {
		return fallback, err
	}
	c.seconds = shelf.Bank.SearchCost(r.Traces, onsets) / kernelFlopsPerS
	slot, err := s.admitWork(ctx, c, "give an onset and a smaller search_s, or start a scan")
	if err != nil {
		return fallback, err
	}
	defer slot.Release()
	onset, err := shelf.Bank.Search(ctx, r.Traces, onsets)
	if errors.Is(err, bank.ErrNoWindow) {
		return fallback, nil
	}
	return onset, err
}

// scoringCost estimates observing one window and scoring the whole shelf against it.
func scoringCost(shelf *catalog.Shelf, r recording) cost {
	return windowCost(shelf.Plan.Recipe(), r.Traces, kernelFlopsPerS).plus(cost{seconds: shelf.Bank.ScoreCost() / kernelFlopsPerS})
}

// observe estimates the snapshots of the window at onset.
func observe(shelf *catalog.Shelf, r recording, onset time.Time) (*field.Observation, Window, error) {
	cut, err := shelf.Plan.Cut(r.Traces, onset)
	if err != nil {
		return nil, Window{}, r.explain(err, shelf.Plan, onset)
	}
	w := Window{Onset: onset, Sensors: make([]string, 0, len(cut.Live)), Warnings: append(fileWarnings(r.Warnings), cut.Warnings...)}
	for i, id := range shelf.Plan.SensorIDs() {
		if cut.Live[i] {
			w.Sensors = append(w.Sensors, id)
		}
	}
	return shelf.Bank.Observe(cut), w, nil
}

func (s *Service) classify(ctx context.Context, shelf *catalog.Shelf, r recording, req ClassifyRequest) (*Classification, error) {
	slot, err := s.admitWork(ctx, scoringCost(shelf, r), smallerWindow)
	if err != nil {
		return nil, err
	}
	defer slot.Release()
	o, window, err := observe(shelf, r, req.Onset)
	if err != nil {
		return nil, err
	}
	scores, err := shelf.Bank.Scores(ctx, o)
	if err != nil {
		return nil, err
	}
	ranking := rank(shelf, o, scores, max(req.Top, 2)) // the review needs the runner-up
	matches := ranking.Matches

	c := &Classification{Window: window}
	c.judge(shelf, o, ranking)
	c.Candidates = make([]registry.Candidate, min(req.Top, len(matches)))
	for i := range c.Candidates {
		m, info := matches[i], catalog.InfoOf(matches[i].Member)
		c.Candidates[i] = registry.Candidate{Source: m.Source, Template: m.Name, Version: info.Version, Phase: info.Phase, Score: m.Score}
		if req.Bands {
			c.Candidates[i].BandScores = bandScores(shelf, m.Member, o)
			c.FrequenciesHz = shelf.Plan.Frequencies()
		}
	}
	return c, nil
}

func rank(shelf *catalog.Shelf, o *field.Observation, scores []float64, top int) *verdict.Ranking {
	return shelf.Judge.Rank(shelf.Bank, func(m *bank.Member) verdict.Summary { return catalog.InfoOf(m).Summary }, o, scores, top)
}

// judge gives the verdict on a ranking.
func (c *Classification) judge(shelf *catalog.Shelf, o *field.Observation, ranking *verdict.Ranking) {
	if len(ranking.Matches) == 0 {
		c.Warnings = append(c.Warnings, field.Warning{Code: "no_templates", Detail: fmt.Sprintf("recipe %q has no active template; build one", shelf.Recipe)})
	}
	c.review(shelf, o, ranking.Matches)
	c.Evidence = ranking.Verdict()
	c.Recipe, c.Verdict, c.Reason = shelf.Recipe, string(c.Evidence.Kind), c.Evidence.Reason()
	if c.Evidence.Kind == verdict.Attributed {
		c.Source = ranking.Matches[0].Source
	}
}

// review warns if the first match has not the best score, and of sensors that it shows to be at fault.
func (w *Window) review(shelf *catalog.Shelf, o *field.Observation, matches []bank.Match) {
	if len(matches) == 0 {
		return
	}
	first := matches[0]
	if len(matches) > 1 && matches[1].Score > first.Score {
		w.Warnings = append(w.Warnings, field.Warning{Code: "partial_template", Detail: fmt.Sprintf(
			"template %q comes first although %q scores higher, for one of them has far fewer sensors or bands, and their scores do not compare; rebuild that one with arrivals that have more",
			first.Name, matches[1].Name)})
	}
	w.Warnings = append(w.Warnings, shelf.Bank.Template(first.Member).CheckSensors(o, shelf.Plan.Frequencies())...)
}

func bandScores(shelf *catalog.Shelf, m *bank.Member, o *field.Observation) []*float64 {
	bands := shelf.Bank.Template(m).Score(o, shelf.Plan.Recipe()).Bands
	scores := make([]*float64, len(bands))
	for k := range bands {
		if bands[k] != 0 {
			scores[k] = &bands[k]
		}
	}
	return scores
}
