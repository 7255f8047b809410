package registry

import (
	"time"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
)

// Upload is continuous data that is kept for a time. Its samples are loaded separately.
type Upload struct {
	Contents
	ID        string
	Name      string
	ExpiresAt time.Time
	CreatedAt time.Time
	CreatedBy string
}

// Contents sums up some waveform data.
type Contents struct {
	SensorIDs            []string // sorted
	Span                 wave.Span
	Samples              int64 // as sent, so a repeated one counts again
	MinRateHz, MaxRateHz float64
}

// NoUpload is the fault for an upload that does not exist.
func NoUpload(array, id string) error {
	return fault.NotFound.New("upload_not_found", "array %q has no upload %q; it may have expired", array, id)
}
