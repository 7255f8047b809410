package evaluate

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
)

// Dataset is an array's labelled arrivals.
type Dataset struct {
	Sensors  []geo.Sensor
	Arrivals []Arrival

	// Load returns the waveform of Arrivals[i]. It is called concurrently, and
	// perhaps more than once for an arrival. The traces are neither kept nor changed.
	Load func(ctx context.Context, i int) ([]wave.Trace, error)

	Slowness map[Path]geo.Slowness // theoretical; only PlaneWave needs it
	Ranks    map[string]int        // of the templates named in Arrival.Groups; 1 if absent
}

// Path is a phase from a source.
type Path struct {
	Source, Phase string
}

// Arrival is one labelled event.
type Arrival struct {
	ID, Source, Phase string
	Onset             time.Time

	// Weight is the arrival's weight in templates. At zero it is only tested.
	Weight float64

	// Groups names the subpopulation templates that the arrival belongs to.
	// A path none of whose arrivals has a group gets one template of them all.
	// In any other path, an arrival without a group is only tested.
	Groups []string
}

func (a Arrival) path() Path { return Path{a.Source, a.Phase} }

// Classifier names a way of attributing an event.
type Classifier string

// The classifiers.
const (
	MatchedField        Classifier = "matched_field"         // empirical steering vectors
	PlaneWave           Classifier = "plane_wave"            // the theoretical slowness
	CalibratedPlaneWave Classifier = "calibrated_plane_wave" // the slowness that best fits the ensemble
	Correlation         Classifier = "correlation"           // waveform correlation with one event a source
)

// Classifiers returns all the classifiers.
func Classifiers() []Classifier {
	return []Classifier{MatchedField, PlaneWave, CalibratedPlaneWave, Correlation}
}

// Options are optional: the zero value cross-validates everything.
type Options struct {
	Classifiers []Classifier // for Run; none means all

	// SplitAt, if set, replaces cross-validation: arrivals before it train, and the rest are tested.
	SplitAt time.Time

	Rank int // if set, the rank of every template

	// Progress receives the fraction done, never decreasing and never concurrently.
	Progress func(fraction float64)
}

// Omission is an arrival that was left out, and why.
type Omission struct {
	Arrival string `json:"arrival"`
	Reason  string `json:"reason"`
}

// InputError says why a data set, a recipe or an option cannot be evaluated.
// Other errors come from Dataset.Load or from the context.
type InputError struct {
	Detail string
}

func (e *InputError) Error() string { return e.Detail }

func invalid(format string, args ...any) error {
	return &InputError{fmt.Sprintf(format, args...)}
}

func (d Dataset) validate() error {
	if len(d.Arrivals) == 0 || d.Load == nil {
		return invalid("there are no arrivals to evaluate: add some for at least two sources")
	}
	for _, a := range d.Arrivals {
		if a.Source == "" {
			return invalid("arrival %q has no source: label it or leave it out", a.ID)
		}
		if !(a.Weight >= 0) || math.IsInf(a.Weight, 0) {
			return invalid("arrival %q has weight %v: give a finite weight of 0 or more", a.ID, a.Weight)
		}
	}
	for group, rank := range d.Ranks {
		if rank < 0 {
			return invalid("group %q has rank %d: give 1 or more", group, rank)
		}
	}
	return nil
}

func (o Options) validate() error {
	for _, c := range o.Classifiers {
		if !slices.Contains(Classifiers(), c) {
			return invalid("there is no classifier %q: choose from %q", c, Classifiers())
		}
	}
	if o.Rank < 0 {
		return invalid("rank is %d: give 1 or more", o.Rank)
	}
	return nil
}
