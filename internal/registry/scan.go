package registry

import (
	"time"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
)

// Scan is what a scan fixed when it started, but for its templates. Its ID is its job's.
type Scan struct {
	ScanSetup
	ID     string
	Chunks []wave.Span // in order of time, one to a part of the job
}

// ScanSetup is stored as JSON.
type ScanSetup struct {
	Recipe     string        `json:"recipe"`
	Settings   recipe.Recipe `json:"settings"`
	Sensors    []ScanSensor  `json:"sensors"`
	PlaneWaves []PlaneWave   `json:"plane_waves"`
	HopS       float64       `json:"hop_s"`     // zero for the default
	Threshold  float64       `json:"threshold"` // likewise
	Uploads    []string      `json:"uploads"`
	Start      time.Time     `json:"start"` // of the data that it is to scan
	End        time.Time     `json:"end"`
	Warnings   []Warning     `json:"warnings"` // from reading its body
}

// ScanSensor is what a scan needs of a sensor.
type ScanSensor struct {
	ID         string  `json:"id"`
	EastKm     float64 `json:"east_km"`
	NorthKm    float64 `json:"north_km"`
	ElevationM float64 `json:"elevation_m"`
	Gain       float64 `json:"gain"`
}

// PlaneWave stands in for a template in a scan.
type PlaneWave struct {
	BackazimuthDeg float64 `json:"backazimuth_deg"`
	SlownessSKm    float64 `json:"slowness_s_km"`
}

// Warning is a warning as it is stored.
type Warning struct {
	Code   string `json:"code"`
	Sensor string `json:"sensor,omitempty"`
	Detail string `json:"detail"`
}

// Detection is a trigger of a scan. It is a detection proper unless it was screened out.
type Detection struct {
	ID, Scan, Array    string
	Seq                int64 // rises in the order in which an array's detections were stored
	Onset, WindowOnset time.Time
	Screened           string // why, or empty
	Verdict            string
	Source             string // empty unless attributed

	Template      string
	Version       int // zero for a plane wave
	Phase         string
	LabelSlowness geo.Slowness

	Statistic, Threshold, Score, SNR float64
	SensorIDs                        []string
	Evidence                         Evidence
	Arrival                          string // that it was promoted to, or empty
}

// Evidence holds the grounds of a detection's verdict. It is stored as JSON.
type Evidence struct {
	Reason       string   `json:"reason"`
	PValue       float64  `json:"p_value"`
	MinScore     float64  `json:"min_score"`
	OffsetSKm    float64  `json:"offset_s_km"`
	MaxOffsetSKm float64  `json:"max_offset_s_km"`
	Margin       *float64 `json:"margin"` // nil without a rival
	MinMargin    float64  `json:"min_margin"`
	OwnEvents    int      `json:"own_events"`
	PooledEvents int      `json:"pooled_events"`
}

// DetectionFilter chooses detections. A zero field matches all, but for Screened.
type DetectionFilter struct {
	Scan, Source, Template, Verdict string
	Screened                        bool // the triggers that were screened out, instead of the rest
	MinStatistic                    *float64
	From, To                        time.Time
}

// NoScan is the fault for a scan that does not exist.
func NoScan(array, id string) error {
	return fault.NotFound.New("scan_not_found", "array %q has no scan %q", array, id)
}

// NoDetection is the fault for a detection that does not exist.
func NoDetection(array, id string) error {
	return fault.NotFound.New("detection_not_found", "array %q has no detection %q", array, id)
}
