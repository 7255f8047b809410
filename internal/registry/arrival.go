package registry

import (
	"time"

	"github.com/matchfield/matchfield/compute/wave"
)

// Label is what an analyst says of an arrival, and may change.
type Label struct {
	Source   string // empty while unlabelled
	Phase    string
	Weight   float64
	Excluded bool
	Note     string
}

// Arrival is one observation. Its waveform is loaded separately.
type Arrival struct {
	Label
	ID          string
	Fingerprint []byte // identifies the upload that made it
	Onset       time.Time
	SensorIDs   []string
	Span        wave.Span // of the waveform kept
	Revision    int64
	CreatedAt   time.Time
}

// ArrivalFilter chooses arrivals. A zero field matches all.
type ArrivalFilter struct {
	IDs        []string
	Source     string
	Phase      string
	Unlabelled bool
	Included   bool // leave out the excluded
	From, To   time.Time
}

// Candidate is a source's best template and its score.
type Candidate struct {
	Source     string     `json:"source"`
	Template   string     `json:"template"`
	Version    int        `json:"version"`
	Phase      string     `json:"phase"`
	Score      float64    `json:"score"`
	BandScores []*float64 `json:"band_scores,omitempty"` // nil in a band that took no part
}

// Answer is what classify said of a window. It is stored as JSON.
type Answer struct {
	Recipe     string      `json:"recipe"`
	Verdict    string      `json:"verdict"`
	Source     string      `json:"source"` // empty unless attributed
	Reason     string      `json:"reason"`
	Candidates []Candidate `json:"candidates"`
}

// ReviewState tells what an analyst made of an attribution.
type ReviewState string

// The review states.
const (
	Pending   ReviewState = "pending"
	Confirmed ReviewState = "confirmed"
	Corrected ReviewState = "corrected"
)

// Attribution is an answer kept for review. Its waveform is loaded separately.
type Attribution struct {
	Answer
	ID        string
	State     ReviewState
	Onset     time.Time
	Arrival   string // made by its review
	CreatedAt time.Time
	CreatedBy string
}
