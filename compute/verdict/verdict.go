package verdict

import (
	"fmt"
	"math"
)

// Kind is the gist of a verdict.
type Kind string

// The kinds of verdict.
const (
	Attributed Kind = "attributed" // the event fits the best source, and clearly better than the next
	Ambiguous  Kind = "ambiguous"  // it fits the best source, but the next scores almost as well
	Unknown    Kind = "unknown"    // it does not fit even the best source
)

// Verdict is a decision and its evidence. No field is NaN or infinite.
type Verdict struct {
	Kind Kind

	Score, ScoreLimit         float64 // the score must reach its limit
	OffsetSKm, OffsetLimitSKm float64 // the offset must not pass its limit
	Margin, MarginLimit       float64 // the lead over the next source must reach its limit
	HasRival                  bool    // whether there is a next source

	// PValue estimates the share of the best source's own events that would fit
	// as badly as this one, or worse. Under the miss rate, the verdict is Unknown.
	// It is not the probability that the attribution is right.
	PValue float64

	// The limits rest on this many leave-one-out values of the template itself,
	// and of all templates together. With none, they are defaults.
	OwnValues, PooledValues int

	cause       cause
	best, rival string
	sensors     int
}

type cause int

const (
	noTemplates cause = iota
	tooFewSensors
	likeNoise
	lowScore
	farOffset
	closeRival
	unevenRival
	fits
)

// Reason gives the verdict's cause in one sentence.
func (v Verdict) Reason() string {
	offset, limit := v.offsetTexts()
	switch v.cause {
	case noTemplates:
		return "There is no template to compare the event with."
	case tooFewSensors:
		return fmt.Sprintf("With %d usable sensors, the template of %s cannot tell one wavefield from another.", v.sensors, v.best)
	case likeNoise:
		return fmt.Sprintf("The best score, %.3f for %s, is one that noise or an unrelated wave can reach on %d sensors.", v.Score, v.best, v.sensors)
	case lowScore:
		return fmt.Sprintf("The best score, %.3f for %s, is under that template's limit of %.3f.", v.Score, v.best, v.ScoreLimit)
	case farOffset:
		return fmt.Sprintf("The best score is for %s, but the wave arrives %s s/km off that template, over its limit of %s s/km.",
			v.best, offset, limit)
	case closeRival:
		return fmt.Sprintf("The event fits %s, but %s scores within %.4f of it, and a lead of %.4f is needed.", v.best, v.rival, v.Margin, v.MarginLimit)
	case unevenRival:
		return fmt.Sprintf("The event fits %s, but may be from %s, and the sensors and bands that their templates share do not settle it.", v.best, v.rival)
	default:
		return fmt.Sprintf("The event fits %s, with a score of %.3f (limit %.3f) and an offset of %s s/km (limit %s s/km).",
			v.best, v.Score, v.ScoreLimit, offset, limit)
	}
}

// offsetTexts gives the offset and its limit as plain decimals, with three digits of the limit.
func (v Verdict) offsetTexts() (offset, limit string) {
	decimals := 0
	if v.OffsetLimitSKm > 0 {
		decimals = min(max(2-int(math.Floor(math.Log10(v.OffsetLimitSKm))), 0), 12)
	}
	return fmt.Sprintf("%.*f", decimals, v.OffsetSKm), fmt.Sprintf("%.*f", decimals, v.OffsetLimitSKm)
}
