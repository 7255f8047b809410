package kernel

import (
	"math/rand/v2"
	"testing"
)

// BenchmarkKernel runs the kernels at the shapes of 17 sensors, 160 samples, 33
// bands and 3 tapers. Padding is not counted as work.
func BenchmarkKernel(b *testing.B) {
	const sensors, samples, bands, tapers = 17, 160, 33, 3
	const beamFlops = 8 * sensors * bands * tapers * Lanes
	y, panel, powers, weights := NewSnapshots(bands, tapers, sensors), Rows(2*bands*sensors), Rows(bands), Floats(bands)
	folded, table := Matrix{Floats(sensors * samples / 2), samples / 2}, Matrix{Floats(samples / 2 * y.Columns()), y.Columns()}
	weighting, nodes, fkMap := Matrix{Floats(201 * 96), 96}, Matrix{Floats(96 * 208), 208}, Matrix{Floats(201 * 208), 208}
	levels, sums := Rows(bands), new([2]Row)
	for _, x := range [][]float32{y.Data, Flat(panel), Flat(levels), weights, folded.Data, table.Data, weighting.Data, nodes.Data} {
		for i := range x {
			x[i] = rand.Float32()
		}
	}
	spectra := Matrix{Floats(sensors * y.Columns()), y.Columns()}
	for _, k := range []struct {
		name  string
		flops float64
		run   func()
	}{
		{"spectra", sensors * samples * bands * tapers, func() { MatMul(spectra, folded, table, sensors, samples/2, y.Columns()) }},
		{"template_power", beamFlops, func() { Power(powers, panel, y, weights) }},
		{"fk_power", beamFlops, func() { *sums = [2]Row{}; MirrorPower(sums, panel, y) }},
		{"fk_interpolation", 2 * 201 * 96 * 201, func() { MatMul(fkMap, weighting, nodes, 201, 96, 208) }},
		{"detection_statistic", 23 * bands * Lanes, func() { Rise(&sums[0], levels, panel[:bands], weights) }},
	} {
		for _, set := range Sets() {
			b.Run(k.name+"/"+set.String(), func(b *testing.B) {
				defer Use(set)()
				for b.Loop() {
					k.run()
				}
				b.ReportMetric(k.flops*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
			})
		}
	}
}
