package evaluate

import (
	"maps"
	"math"
	"slices"
)

// Result is how one classifier did. Its counts are whole numbers, except for
// Correlation, whose counts are means over the draws of its references.
type Result struct {
	Correct  float64 `json:"correct"`
	Total    int     `json:"total"`
	Accuracy float64 `json:"accuracy"`

	// Confusion counts events by true source, then by predicted source. Empty cells are absent.
	Confusion   map[string]map[string]float64 `json:"confusion"`
	Sources     []SourceResult                `json:"sources"`
	Histogram   Histogram                     `json:"histogram"`
	Predictions []Prediction                  `json:"predictions"` // in order of time
}

// SourceResult is how one source fared.
type SourceResult struct {
	Source    string   `json:"source"`
	Total     int      `json:"total"`
	Correct   float64  `json:"correct"`
	Precision *float64 `json:"precision"` // nil if the source was never predicted
	Recall    *float64 `json:"recall"`    // nil if it was never tested
}

// Histogram counts the tested events by score. Bin i runs from Edges[i] to Edges[i+1].
type Histogram struct {
	Edges []float64 `json:"edges"`
	True  []float64 `json:"true"`  // the score of the true source
	Rival []float64 `json:"rival"` // the best score of any other
}

// Prediction is an event's place in the confusion matrix. Under Correlation an
// event has one for each source that it went to, with the mean scores of those draws.
type Prediction struct {
	Arrival   string  `json:"arrival"`
	Source    string  `json:"source"`
	Predicted string  `json:"predicted"` // empty if the event shares too few sensors with every template
	Share     float64 `json:"share"`     // of the draws: 1 except under Correlation
	Score     float64 `json:"score"`
	TrueScore float64 `json:"true_score"` // 0 if the true source could not be scored
}

// outcome is one attribution of one event.
type outcome struct {
	predicted        string
	best, own, rival float64
}

func newOutcome(scores []float64, sources []string, source string) outcome {
	o := outcome{best: noScore, own: noScore, rival: noScore}
	for i, score := range scores {
		if score > o.best {
			o.best, o.predicted = score, sources[i]
		}
		if sources[i] == source {
			o.own = score
		} else {
			o.rival = max(o.rival, score)
		}
	}
	return o
}

// newResult sums up outcomes, which come by event and draw. It counts draws,
// and divides last, so that whole numbers come out whole.
func newResult(sources []string, tests []*event, outcomes [][]outcome) *Result {
	r := &Result{Total: len(tests), Confusion: map[string]map[string]float64{}, Histogram: newHistogram(outcomes)}
	draws := float64(len(outcomes[0]))
	tested, predicted := map[string]int{}, map[string]float64{}
	for i, e := range tests {
		if tested[e.Source]++; tested[e.Source] == 1 {
			r.Confusion[e.Source] = map[string]float64{}
		}
		for _, o := range outcomes[i] {
			r.Confusion[e.Source][o.predicted]++
			predicted[o.predicted]++
		}
		r.Predictions = append(r.Predictions, predictions(e, outcomes[i])...)
	}
	for _, source := range sources {
		row := r.Confusion[source]
		r.Correct += row[source]
		r.Sources = append(r.Sources, SourceResult{
			Source: source, Total: tested[source], Correct: row[source] / draws,
			Precision: ratio(row[source], predicted[source]), Recall: ratio(row[source], draws*float64(tested[source])),
		})
		for column := range row {
			row[column] /= draws
		}
	}
	r.Correct /= draws
	r.Accuracy = r.Correct / float64(r.Total)
	return r
}

func predictions(e *event, draws []outcome) []Prediction {
	bySource := map[string][]outcome{}
	for _, o := range draws {
		bySource[o.predicted] = append(bySource[o.predicted], o)
	}
	var all []Prediction
	for _, source := range slices.Sorted(maps.Keys(bySource)) {
		count := float64(len(bySource[source]))
		p := Prediction{Arrival: e.ID, Source: e.Source, Predicted: source, Share: count / float64(len(draws))}
		for _, o := range bySource[source] {
			p.Score += orZero(o.best) / count
			p.TrueScore += orZero(o.own) / count
		}
		all = append(all, p)
	}
	return all
}

// newHistogram covers 0 to 1, widened to whole numbers if likelihoods lie outside.
func newHistogram(outcomes [][]outcome) Histogram {
	const bins, rounding = 40, 1e-9
	all := slices.Concat(outcomes...)
	low, high := 0.0, 1.0
	for _, o := range all {
		low = min(low, math.Floor(min(orZero(o.own), orZero(o.rival))+rounding))
		high = max(high, math.Ceil(orZero(o.best)-rounding))
	}
	h := Histogram{Edges: make([]float64, bins+1), True: make([]float64, bins), Rival: make([]float64, bins)}
	for i := range h.Edges {
		h.Edges[i] = (low*float64(bins-i) + high*float64(i)) / bins
	}
	count := func(counts []float64, score float64) {
		if score != noScore {
			counts[min(max(int((score-low)/(high-low)*bins), 0), bins-1)]++
		}
	}
	for _, o := range all {
		count(h.True, o.own)
		count(h.Rival, o.rival)
	}
	for i := range bins {
		h.True[i] /= float64(len(outcomes[0]))
		h.Rival[i] /= float64(len(outcomes[0]))
	}
	return h
}

func ratio(part, whole float64) *float64 {
	if whole == 0 {
		return nil
	}
	return new(part / whole)
}

func orZero(score float64) float64 {
	if score == noScore {
		return 0
	}
	return score
}
