package archive

import "time"

// These types are version 1 of the format.

type manifestDocument struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type place struct {
	Latitude  *float64 `json:"latitude"`
	Longitude *float64 `json:"longitude"`
}

type arrayDocument struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	place
	Sensors   []sensorDocument `json:"sensors"`
	CreatedAt time.Time        `json:"created_at"`
}

type sensorDocument struct {
	ID string `json:"id"`
	place
	EastKm     float64 `json:"east_km"`
	NorthKm    float64 `json:"north_km"`
	ElevationM float64 `json:"elevation_m"`
	Gain       float64 `json:"gain"`
}

type recipeDocument struct {
	Estimator     string             `json:"estimator"`
	WindowS       float64            `json:"window_s"`
	LeadS         float64            `json:"lead_s"`
	MinHz         float64            `json:"min_hz"`
	MaxHz         float64            `json:"max_hz"`
	StepHz        float64            `json:"step_hz"`
	TimeBandwidth float64            `json:"time_bandwidth"`
	Tapers        int                `json:"tapers"`
	Statistic     string             `json:"statistic"`
	BandWeights   []float64          `json:"band_weights,omitempty"`
	MinSNR        float64            `json:"min_snr"`
	Sensors       []string           `json:"sensors,omitempty"`
	DelaysS       map[string]float64 `json:"delays_s,omitempty"`
	MissRate      float64            `json:"miss_rate"`
}

type sourceDocument struct {
	Description string `json:"description"`
	place
	DepthKm       *float64           `json:"depth_km"`
	VelocitiesKmS map[string]float64 `json:"velocities_km_s,omitempty"`
	CreatedAt     time.Time          `json:"created_at"`
}

// traceDocument tells how the records of a miniSEED file make traces, so that none are joined or split.
type traceDocument struct {
	ID      string `json:"id"`
	Samples int    `json:"samples"`
}

type arrivalDocument struct {
	Source      string          `json:"source,omitempty"`
	Phase       string          `json:"phase"`
	Onset       time.Time       `json:"onset"`
	Weight      float64         `json:"weight"`
	Excluded    bool            `json:"excluded"`
	Note        string          `json:"note"`
	Fingerprint []byte          `json:"fingerprint"`
	CreatedAt   time.Time       `json:"created_at"`
	Traces      []traceDocument `json:"traces"`
}

type templateDocument struct {
	State    string `json:"state"`
	Current  int    `json:"current"`
	Versions []int  `json:"versions"`
}

type versionDocument struct {
	Source       string           `json:"source"`
	Phase        string           `json:"phase"`
	Recipe       string           `json:"recipe"`
	Rank         int              `json:"rank"`
	Listed       bool             `json:"listed"`
	VelocityKmS  float64          `json:"velocity_km_s,omitempty"`
	Label        labelDocument    `json:"label"`
	SensorsMoved bool             `json:"sensors_moved"`
	SourceMoved  bool             `json:"source_moved"`
	CreatedAt    time.Time        `json:"created_at"`
	CreatedBy    string           `json:"created_by"`
	Bands        int              `json:"bands"`
	Calibrated   int              `json:"calibrated"` // members that have leave-one-out values
	Sensors      []string         `json:"sensors"`
	Members      []memberDocument `json:"members"`
}

type labelDocument struct {
	Origin   string  `json:"origin"`
	EastSKm  float64 `json:"east_s_km"`
	NorthSKm float64 `json:"north_s_km"`
}

type memberDocument struct {
	Arrival string  `json:"arrival"`
	Weight  float64 `json:"weight"`
	LeftOut string  `json:"left_out,omitempty"`
}

type attributionDocument struct {
	State      string              `json:"state"`
	Arrival    string              `json:"arrival,omitempty"`
	Onset      time.Time           `json:"onset"`
	Recipe     string              `json:"recipe"`
	Verdict    string              `json:"verdict"`
	Source     string              `json:"source,omitempty"`
	Reason     string              `json:"reason"`
	Candidates []candidateDocument `json:"candidates"`
	CreatedAt  time.Time           `json:"created_at"`
	CreatedBy  string              `json:"created_by"`
	Traces     []traceDocument     `json:"traces"`
}

type candidateDocument struct {
	Source     string     `json:"source"`
	Template   string     `json:"template"`
	Version    int        `json:"version"`
	Phase      string     `json:"phase"`
	Score      float64    `json:"score"`
	BandScores []*float64 `json:"band_scores,omitempty"`
}

type changeDocument struct {
	At     time.Time `json:"at"`
	Actor  string    `json:"actor"`
	Action string    `json:"action"`
	Kind   string    `json:"kind"`
	Name   string    `json:"name"`
	Detail string    `json:"detail"`
}
