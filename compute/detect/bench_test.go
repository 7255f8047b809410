package detect_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

// BenchmarkScan scans an hour of 17 sensors at 40 Hz, with ten blasts in it, for
// 100 templates of 33 bands. The bank's bare statistic over that hour is the yardstick.
func BenchmarkScan(b *testing.B) {
	kola := simulate.Kola(1)
	r := kola.Recipe
	r.Estimator, r.Statistic = recipe.Multitaper, recipe.BandMean
	plan := must(spectral.NewPlan(r, kola.Sensors))
	templates := bank.New(plan)
	for i := range 100 {
		templates = must(templates.With(detect.PlaneWave(plan, fmt.Sprint(i), geo.NewSlowness(3.6*float64(i), 8))))
	}
	hour := between(0, 3600)
	traces := wave.Join(append(sequence.Kola(kola, epoch, 10).Traces, kola.Noise(1, between(720, 3600), kola.NoiseRMS)...))
	d := must(detect.New(templates, detect.Limits{}, detect.Options{}))

	b.Run("statistic", func(b *testing.B) {
		stretch := bank.Stretch{Traces: traces, First: at(5), Hop: 500 * time.Millisecond, Count: 7180}
		dst := make([]float32, stretch.Count*templates.Len())
		for b.Loop() {
			if err := templates.Statistic(b.Context(), dst, stretch, 8); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("scan", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			b.ReportMetric(float64(len(must(d.Scan(b.Context(), hour, traces)).Triggers)), "triggers")
		}
	})
}
