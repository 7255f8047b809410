package bank

import (
	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/internal/kernel"
	"github.com/matchfield/matchfield/compute/spectral"
)

// envelopes makes the filterbank's snapshots of channels that share a rate,
// the first of which is sensor first: for each instant, the Fourier transform
// of the signal under the lowpass centred there.
func (f *frame) envelopes(channels []spectral.Channel, first int) {
	length, columns := len(channels[0].Samples), kernel.Pad(2*f.bands)
	table := kernel.Matrix{Data: f.table(tableKey{kind: fourierTable, rateHz: channels[0].RateHz, length: length}), Stride: columns}
	f.samples, f.product = sized(f.samples, (estimator.Instants+1)*length), sized(f.product, estimator.Instants*columns)
	signal, weighted := f.samples[:length], f.samples[length:]
	for i := range channels {
		c := &channels[i]
		mean, scale := f.means[first+i], f.scale*c.Scale
		for n, v := range c.Samples {
			signal[n] = float32((v - mean) * scale)
		}
		weights := f.table(tableKey{kind: lowpassTable, rateHz: c.RateHz, length: length, offsetS: c.OffsetS})
		for at := 0; at < len(weights); at += length {
			row, lowpass := weighted[at:][:len(signal)], weights[at:][:len(signal)]
			for n, v := range signal {
				row[n] = v * lowpass[n]
			}
		}
		kernel.MatMul(kernel.Matrix{Data: f.product, Stride: columns}, kernel.Matrix{Data: weighted, Stride: length}, table,
			estimator.Instants, length, columns)

		re, im := f.y.Sensor(first + i)
		for j := range estimator.Instants {
			spectrum := f.product[j*columns:]
			for k := range f.bands {
				re[k*estimator.Instants+j], im[k*estimator.Instants+j] = spectrum[2*k], spectrum[2*k+1]
			}
		}
	}
}
