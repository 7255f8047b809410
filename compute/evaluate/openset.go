package evaluate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/verdict"
)

// openSetFolds is the number of folds. Leave-one-out would need every limit
// fitted afresh for every event, since limits are leave-one-out values themselves.
const openSetFolds = 10

// OpenSetReport is the outcome of OpenSet.
type OpenSetReport struct {
	Method    Method     `json:"method"`
	Known     Tally      `json:"known"`     // events whose source has a template
	Strangers Tally      `json:"strangers"` // events whose source's templates were withheld
	Decisions []Decision `json:"decisions"`
	Unusable  []Omission `json:"unusable"`
}

// Tally counts verdicts. A stranger that is attributed is always Wrong.
type Tally struct {
	Total     int `json:"total"`
	Right     int `json:"right"`
	Wrong     int `json:"wrong"`
	Ambiguous int `json:"ambiguous"`
	Unknown   int `json:"unknown"`
}

// Decision is the verdict on one event, as a known one or as a stranger.
type Decision struct {
	Arrival  string       `json:"arrival"`
	Source   string       `json:"source"`
	Stranger bool         `json:"stranger"`
	Best     string       `json:"best"` // the source that was ranked first
	Verdict  verdict.Kind `json:"verdict"`
	PValue   float64      `json:"p_value"`
	Reason   string       `json:"reason"`
}

// Add counts a decision.
func (t *Tally) Add(d Decision) {
	t.Total++
	switch {
	case d.Verdict == verdict.Unknown:
		t.Unknown++
	case d.Verdict == verdict.Ambiguous:
		t.Ambiguous++
	case d.Best == d.Source:
		t.Right++
	default:
		t.Wrong++
	}
}

// OpenSet measures the verdict. Each tested event is judged twice: with all
// the templates, and as a stranger, with those of its source withheld from the
// scores and from the limits. An event whose source has no template, such as a
// noise window of weight zero, is judged only as a stranger.
// Without o.SplitAt, each source's arrivals are dealt to ten folds.
func OpenSet(ctx context.Context, data Dataset, r recipe.Recipe, o Options) (*OpenSetReport, error) {
	const observing = 0.2 // of the work
	p := o.progress()
	s, err := newStudy(ctx, data, r, o, p.part(0, observing))
	if err != nil {
		return nil, err
	}
	train, test, err := s.split(o)
	if err != nil {
		return nil, err
	}
	report := &OpenSetReport{Method: o.method(Folds), Unusable: s.unusable}
	folds, dealt := 1, data.deal(openSetFolds)
	if report.Method == Folds {
		folds = slices.Max(dealt) + 1
	}
	for fold := range folds {
		if report.Method == Folds {
			train, test = partition(s.events, func(e *event) bool { return dealt[e.index] == fold })
		}
		decisions, err := s.decide(ctx, train, test, p.part(observing, 1).nth(fold, folds))
		if err != nil {
			return nil, err
		}
		report.Decisions = append(report.Decisions, decisions...)
	}
	for _, d := range report.Decisions {
		if d.Stranger {
			report.Strangers.Add(d)
		} else {
			report.Known.Add(d)
		}
	}
	if report.Known.Total == 0 {
		return nil, invalid("no arrival can be tested, for none has another of its source to learn from: add more arrivals of each source")
	}
	p(1)
	return report, nil
}

// court is a training with its limits.
type court struct {
	*study
	*training
	bank      *bank.Bank
	summaries []verdict.Summary         // by group
	judges    map[string]*verdict.Judge // by the source withheld; "" withholds none
}

func (s *study) decide(ctx context.Context, train, test []*event, p progress) ([]Decision, error) {
	learnt, err := s.train(ctx, train)
	if err != nil {
		return nil, err
	}
	c := &court{study: s, training: learnt}
	if err := c.stock(); err != nil {
		return nil, err
	}
	if err := c.calibrate(ctx, p.part(0, 0.8)); err != nil {
		return nil, err
	}
	decisions := make([][]Decision, len(test))
	err = p.part(0.8, 1).each(ctx, len(test), func(_ context.Context, i int) error {
		decisions[i] = c.hear(test[i])
		return nil
	})
	return slices.Concat(decisions...), err
}

func (c *court) calibrate(ctx context.Context, p progress) error {
	c.summaries = make([]verdict.Summary, len(c.groups))
	err := p.each(ctx, len(c.groups), func(ctx context.Context, i int) error {
		g := c.groups[i]
		values, err := verdict.LeaveOneOut(ctx, c.plan, g.members(), g.rank)
		c.summaries[i] = verdict.Summarize(c.plan, values, g.rank)
		return err
	})
	c.judges = map[string]*verdict.Judge{}
	for _, withheld := range append([]string{""}, c.sources...) {
		var kept []verdict.Summary
		for i, g := range c.groups {
			if g.Source != withheld {
				kept = append(kept, c.summaries[i])
			}
		}
		c.judges[withheld] = verdict.NewJudge(c.plan, kept)
	}
	return err
}

// stock puts the templates in a bank, each with the index of its group.
func (c *court) stock() (err error) {
	entries := make([]bank.Entry, len(c.groups))
	for i, g := range c.groups {
		entries[i] = bank.Entry{Name: fmt.Sprintf("%09d", i), Source: g.Source, Template: g.template, Info: i}
	}
	c.bank, err = bank.New(c.plan).With(entries...)
	return err
}

// hear judges an event as a known one, if it is, and as a stranger.
func (c *court) hear(e *event) []Decision {
	scores := slices.Repeat([]float64{math.NaN()}, c.bank.Len())
	for i, m := range c.bank.Members() {
		if score := c.groups[m.Info.(int)].template.Score(e.observation, c.plan.Recipe()); score.Sensors >= 2 {
			scores[i] = score.Total
		}
	}
	judge, known := c.judges[e.Source]
	if !known {
		return []Decision{c.rule(e, c.judges[""], scores, true)}
	}
	asKnown := c.rule(e, c.judges[""], scores, false)
	for i, m := range c.bank.Members() {
		if m.Source == e.Source {
			scores[i] = math.NaN()
		}
	}
	return []Decision{asKnown, c.rule(e, judge, scores, true)}
}

func (c *court) rule(e *event, judge *verdict.Judge, scores []float64, stranger bool) Decision {
	ranking := judge.Rank(c.bank, func(m *bank.Member) verdict.Summary { return c.summaries[m.Info.(int)] }, e.observation, scores, 1)
	v := ranking.Verdict()
	d := Decision{Arrival: e.ID, Source: e.Source, Stranger: stranger, Verdict: v.Kind, PValue: v.PValue, Reason: v.Reason()}
	if len(ranking.Matches) > 0 {
		d.Best = ranking.Matches[0].Source
	}
	return d
}
