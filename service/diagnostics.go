package service

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/diagnose"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
)

const smallerTemplate = "use a recipe with fewer bands or sensors"

// Diagnostics tells how concentrated a template is, and how like a plane wave.
type Diagnostics struct {
	diagnose.Spectrum
	Calibrated                            geo.Slowness
	CalibratedOverlap, TheoreticalOverlap []float64 // by band; the latter is nil where the label slowness was fitted
}

// Diagnose returns the diagnostics of a template.
func (s *Service) Diagnose(ctx context.Context, l Learnt) (d Diagnostics, err error) {
	steering, err := s.steering(ctx, l)
	if err != nil {
		return d, err
	}
	d = Diagnostics{Spectrum: diagnose.Concentration(&l.Field), Calibrated: *steering.Calibrated}
	d.CalibratedOverlap = diagnose.PlaneWaveOverlap(l.Plan, &l.Field, d.Calibrated)
	if steering.Theoretical != nil {
		d.TheoreticalOverlap = diagnose.PlaneWaveOverlap(l.Plan, &l.Field, *steering.Theoretical)
	}
	return d, nil
}

// steering returns the three ways of steering at a template's source. It keeps none of the ensemble.
func (s *Service) steering(ctx context.Context, l Learnt) (diagnose.Steering, error) {
	label := l.Version.LabelSlowness
	steering := diagnose.Steering{Template: &field.Template{SensorIDs: l.Field.SensorIDs, Vectors: l.Field.Vectors}, Calibrated: &label}
	if l.Version.LabelOrigin == registry.Fitted {
		return steering, nil
	}
	slot, err := s.admitWork(ctx, ensembleCost(l.Plan.Recipe(), len(l.Field.SensorIDs), 0), smallerTemplate)
	if err != nil {
		return steering, err
	}
	defer slot.Release()
	fitted, err := s.fittedSlowness(ctx, l.Plan, &l.Field)
	steering.Theoretical, steering.Calibrated = &label, &fitted
	return steering, err
}

// Rival is another template, and how like a given one it is.
type Rival struct {
	diagnose.Ambiguities
	Template, Source string
	Version          int
}

// Ambiguity compares a template with the named ones or, if there are none, with the top active ones that are most like it.
func (s *Service) Ambiguity(ctx context.Context, l Learnt, against []string, top int) ([]Rival, error) {
	const maxRivals = 100
	reference, err := s.steering(ctx, l)
	if err != nil {
		return nil, err
	}
	if against == nil {
		if against, err = s.mostAlike(ctx, l, top); err != nil {
			return nil, err
		}
	} else if len(against) > maxRivals {
		return nil, fault.Invalid.New("invalid_parameter", "against names %d templates, and the limit is %d", len(against), maxRivals)
	}
	rivals := make([]Rival, len(against))
	for i, name := range against {
		other, err := s.Learnt(ctx, l.Array, name, 0)
		if err != nil {
			return nil, err
		}
		if other.Version.Recipe != l.Version.Recipe {
			return nil, fault.Invalid.New("mixed_recipes", "template %q is of recipe %q, not %q; only those of one recipe compare", name, other.Version.Recipe, l.Version.Recipe)
		}
		steering, err := s.steering(ctx, other)
		if err != nil {
			return nil, err
		}
		rivals[i] = Rival{diagnose.Ambiguity(l.Plan, reference, []diagnose.Steering{steering})[0], name, other.Version.Source, other.Version.Number}
	}
	return rivals, nil
}

func (s *Service) mostAlike(ctx context.Context, l Learnt, top int) (names []string, err error) {
	_, shelf, err := s.shelf(l.Array, l.Version.Recipe)
	if err != nil {
		return nil, err
	}
	slot, err := s.admitWork(ctx, cost{seconds: 100 * float64(shelf.Bank.Len()*len(l.Field.Vectors.Data)) / plainFlopsPerS}, "name templates with against")
	if err != nil {
		return nil, err
	}
	defer slot.Release()
	var matches []bank.Match
	for _, m := range shelf.Bank.Members() {
		if m.Name != l.Template {
			matches = append(matches, bank.Match{Member: m, Score: floats.Sum(diagnose.Overlap(&l.Field, shelf.Bank.Template(m)))})
		}
	}
	slices.SortFunc(matches, func(a, b bank.Match) int { return cmp.Compare(b.Score, a.Score) })
	for _, m := range matches[:min(top, len(matches))] {
		names = append(names, m.Name)
	}
	return names, nil
}

// Coherence returns the coherence between bands over a template's arrivals and, if full, that of every sensor and band.
func (s *Service) Coherence(ctx context.Context, l Learnt, full bool) (interBand [][]float64, matrix [][]float32, err error) {
	r, sensors := l.Plan.Recipe(), len(l.Plan.Sensors())
	columns := r.Bands() // that each sensor and band is compared with
	if full {
		if columns *= sensors; columns > diagnose.MaxCoherenceRows {
			return nil, nil, fault.Invalid.New("work_limit", "the full matrix would have %d rows, and the limit is %d; leave full out", columns, diagnose.MaxCoherenceRows)
		}
	}
	c := ensembleCost(r, sensors, len(l.Version.Members))
	c.seconds += 8 * float64(r.Bands()*sensors*columns*snapshotCount(r)*len(l.Version.Members)) / plainFlopsPerS
	slot, err := s.admitWork(ctx, c, smallerTemplate)
	if err != nil {
		return nil, nil, err
	}
	defer slot.Release()

	arrivals, err := namedArrivals(ctx, s.store.Queries, l.Array, l.Version.Used())
	if err != nil {
		return nil, nil, err
	}
	members := make([]field.Member, len(arrivals))
	for i, a := range arrivals {
		members[i].Weight = a.Weight
		if members[i].Observation, err = s.observeArrival(ctx, s.store.Queries, l.Array, l.Plan, a); err != nil {
			return nil, nil, err
		}
	}
	if interBand, err = diagnose.InterBandCoherence(ctx, members); err == nil && full {
		matrix, err = diagnose.CoherenceMatrix(ctx, members)
	}
	return interBand, matrix, err
}

// CoArray returns the phase and coherence of each pair of a template's sensors in one band.
func (l Learnt) CoArray(band int) ([]diagnose.Pair, error) {
	if err := checkBand(band, l.Plan.Frequencies()); err != nil {
		return nil, err
	}
	return diagnose.CoArray(l.Plan, &l.Field, band)
}

func checkBand(band int, hz []float64) error {
	if band >= len(hz) {
		return fault.Invalid.New("invalid_parameter", "band is %d, but the recipe's bands run from 0 to %d", band, len(hz)-1)
	}
	return nil
}

// WindowPositions tells how scores fall as windows move off the onsets. A score is nil where its window cannot be cut.
type WindowPositions struct {
	Arrival, Reference string
	ShiftsS            []float64
	Scores             []*float64   // of the template on Arrival
	Matrix             [][]*float64 // of each window of Reference on each of Arrival
}

// WindowPositions moves windows in steps either way over an arrival, by default the template's last.
func (s *Service) WindowPositions(ctx context.Context, l Learnt, arrival string, maxShiftS float64, steps int) (p WindowPositions, err error) {
	used, r := l.Version.Used(), l.Plan.Recipe()
	maxShiftS = cmp.Or(maxShiftS, r.WindowS)
	p = WindowPositions{Arrival: cmp.Or(arrival, used[len(used)-1]), Reference: used[0]}
	for i := -steps; i <= steps; i++ {
		p.ShiftsS = append(p.ShiftsS, maxShiftS*float64(i)/float64(steps))
	}
	var records [2]diagnose.Record
	for i, id := range []string{p.Reference, p.Arrival} {
		a, err := s.Arrival(ctx, l.Array, id)
		if err != nil {
			return p, err
		}
		records[i].Onset = a.Onset
		if records[i].Traces, err = s.store.ArrivalWaveform(ctx, l.Array, id); err != nil {
			return p, err
		}
	}
	c := windowCost(r, slices.Concat(records[0].Traces, records[1].Traces), plainFlopsPerS).plus(ensembleCost(r, len(l.Plan.Sensors()), len(p.ShiftsS)))
	c.seconds *= float64(len(p.ShiftsS)) / 4 // the ensembles here need no leave-one-out
	slot, err := s.admitWork(ctx, c, "take fewer steps")
	if err != nil {
		return p, err
	}
	defer slot.Release()
	if p.Scores, err = diagnose.ScoreByPosition(ctx, l.Plan, &l.Field, records[1], p.ShiftsS); err == nil {
		p.Matrix, err = diagnose.WindowPositions(ctx, l.Plan, records[0], records[1], p.ShiftsS)
	}
	return p, windowFault(err)
}

// BeamPattern is an array's response to plane waves.
type BeamPattern struct {
	FrequenciesHz []float64
	Grid          fk.Grid
	Power         [][]float64 // [north][east], the mean over FrequenciesHz
	Width         diagnose.Widths
	Widths        []diagnose.Widths // by band
}

// BeamPattern returns the response of a recipe's sensors in one band, or over all if band is nil.
func (s *Service) BeamPattern(ctx context.Context, array, recipe string, band *int, grid fk.Grid) (p BeamPattern, err error) {
	_, shelf, err := s.shelf(array, recipe)
	if err != nil {
		return p, err
	}
	if p.Grid, err = s.grid(shelf, grid); err != nil {
		return p, err
	}
	if p.FrequenciesHz = shelf.Plan.Frequencies(); band != nil {
		if err := checkBand(*band, p.FrequenciesHz); err != nil {
			return p, err
		}
		p.FrequenciesHz = p.FrequenciesHz[*band:][:1]
	}
	offsets, axis := shelf.Plan.Offsets(), p.Grid.Axis()
	points := float64(len(axis) * len(axis))
	slot, err := s.admitWork(ctx, cost{seconds: 8 * points * float64(len(offsets)*len(p.FrequenciesHz)) / plainFlopsPerS, bytes: bytesAGridPoint * points}, coarserGrid)
	if err != nil {
		return p, err
	}
	defer slot.Release()
	p.Width = diagnose.HalfPowerWidths(offsets, p.FrequenciesHz)
	for k := range p.FrequenciesHz {
		p.Widths = append(p.Widths, diagnose.HalfPowerWidths(offsets, p.FrequenciesHz[k:k+1]))
	}
	p.Power, err = diagnose.ArrayResponse(ctx, offsets, p.FrequenciesHz, axis)
	return p, err
}
