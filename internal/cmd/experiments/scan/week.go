package scan

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

// printWeek scans a week of noise, drawn a chunk at a time, and shows the process's memory day by day.
func printWeek(ctx context.Context, w io.Writer, s Setup) error {
	const templates, day = 100, 24 * time.Hour
	array := simulate.Kola(s.Seeds[0]).Array
	plan, err := spectral.NewPlan(recipe.Default(), array.Sensors)
	if err != nil {
		return err
	}
	entries := make([]bank.Entry, templates)
	for i := range entries {
		entries[i] = detect.PlaneWave(plan, fmt.Sprint(i), geo.NewSlowness(360*float64(i)/templates, simulate.KolaVelocityKmS))
	}
	b, err := bank.New(plan).With(entries...)
	if err != nil {
		return err
	}
	d, err := detect.New(b, detect.Limits{}, detect.Options{})
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "SIMULATED white noise on %d sensors at %g Hz, %d plane waves\nday\tmemory held from the system\tso far\n", len(array.Sensors), array.RateHz, templates)
	start, days := time.Date(2021, 3, 1, 0, 0, 0, 0, time.UTC), 0
	var alarms census
	for _, chunk := range d.Chunks(wave.Span{From: start, To: start.Add(7 * day)}, array.RateHz) {
		result, err := d.Scan(ctx, chunk, array.Noise(s.Seeds[0], d.Needs(chunk), 20))
		if err != nil {
			return err
		}
		alarms.add(result.Triggers)
		if done := int(chunk.To.Sub(start) / day); done > days {
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory) // Sys never falls, so it bounds the peak
			days = done
			fmt.Fprintf(w, "%d\t%d MB\t%v\n", days, memory.Sys/1e6, alarms)
		}
	}
	return nil
}
