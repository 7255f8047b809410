package spectral

import (
	"fmt"
	"strings"
	"time"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/wave"
)

// The reasons for which a sensor is left out.
const (
	Missing   field.Code = "missing"       // no trace has its id
	Gap       field.Code = "gap"           // no trace of it covers the window
	NotFinite field.Code = "not_finite"    // a sample is NaN, null or infinite
	Fill      field.Code = "constant_fill" // a stretch of the window is constant
	Dead      field.Code = "dead"          // all of it is, or nearly
	Clipped   field.Code = "clipped"
	Spike     field.Code = "spike"
	Nyquist   field.Code = "above_nyquist" // a band is at or over half its rate
	BadRate   field.Code = "unusable_rate" // its window has too few or too many samples
)

// NoNoise warns that min_snr could not be applied. It names no sensor.
const NoNoise field.Code = "no_noise_window"

// NoMatchError reports that no trace belongs to a sensor of the plan.
type NoMatchError struct {
	Sent, Needed []string // ids
}

func (e *NoMatchError) Error() string {
	return fmt.Sprintf("no trace belongs to the array: got %s, but need %s; send those channels, or correct the array's sensor ids",
		abridge(e.Sent), abridge(e.Needed))
}

// SpanError reports that the window lies outside the data, wholly or in part.
type SpanError struct {
	Sent, Needed wave.Span
}

func (e *SpanError) Error() string {
	return fmt.Sprintf("the window lies outside the data: got %s to %s, but need %s to %s; correct the onset, or send more data",
		formatTime(e.Sent.From), formatTime(e.Sent.To), formatTime(e.Needed.From), formatTime(e.Needed.To))
}

// TooFewError reports that too few sensors have usable data in the window.
type TooFewError struct {
	Live, Needed int
	Warnings     []field.Warning // why each of the others was left out
}

func (e *TooFewError) Error() string {
	reasons := make([]string, len(e.Warnings))
	for i, w := range e.Warnings {
		reasons[i] = fmt.Sprintf("%s (%s)", w.Sensor, w.Code)
	}
	message := fmt.Sprintf("too few usable sensors: %d, but need %d", e.Live, e.Needed)
	if len(e.Warnings) > 0 {
		message += fmt.Sprintf("; left out %s; for %s, %s", abridge(reasons), e.Warnings[0].Sensor, e.Warnings[0].Detail)
	}
	return message + "; send sound data from more sensors"
}

// abridge lists enough of items to show what they are like.
func abridge(items []string) string {
	const shown = 20
	switch {
	case len(items) == 0:
		return "none"
	case len(items) > shown:
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}

func formatTime(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }
