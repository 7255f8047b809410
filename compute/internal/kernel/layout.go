package kernel

import "unsafe"

// Lanes is the number of outputs that a kernel computes side by side.
const Lanes = 16

// Row is one value a lane.
type Row = [Lanes]float32

// Pad rounds n up to a multiple of Lanes.
func Pad(n int) int { return (n + Lanes - 1) / Lanes * Lanes }

// Floats returns n zeros that begin on a cache line. The kernels accept any
// alignment, but a vector that straddles two lines costs two loads.
func Floats(n int) []float32 {
	buffer := make([]float32, n+Lanes-1)
	skip := int(-uintptr(unsafe.Pointer(&buffer[0])) / 4 % Lanes)
	return buffer[skip : skip+n : skip+n]
}

// Rows returns n rows of zeros, aligned as by Floats.
func Rows(n int) []Row {
	return unsafe.Slice((*Row)(Floats(max(n, 1)*Lanes)), n)
}

// Flat returns the memory of rows as one slice.
func Flat(rows []Row) []float32 {
	return unsafe.Slice(&rows[0][0], len(rows)*Lanes)
}

// Snapshots holds complex snapshots as [sensor][real, imaginary][column], where
// snapshot j of a band is column band*Count+j. This is the order in which
// MatMul makes them from samples, so nothing is transposed before Power.
type Snapshots struct {
	Bands, Count, Sensors int
	Data                  []float32
}

// NewSnapshots returns snapshots that are zero.
func NewSnapshots(bands, count, sensors int) *Snapshots {
	return &Snapshots{bands, count, sensors, Floats(2 * sensors * Pad(bands*count))}
}

// Columns returns the length of a sensor's real or imaginary part, padding included.
func (y *Snapshots) Columns() int { return Pad(y.Bands * y.Count) }

// Sensor returns the two parts of sensor n.
func (y *Snapshots) Sensor(n int) (re, im []float32) {
	columns := y.Columns()
	both := y.Data[2*n*columns:][:2*columns]
	return both[:columns], both[columns:]
}

// check panics unless y is whole and not empty.
func (y *Snapshots) check() {
	need(y.Bands > 0 && y.Count > 0 && y.Sensors > 0 && len(y.Data) >= 2*y.Sensors*y.Columns())
}

// need stands in for the bounds checks that the assembly lacks.
func need(ok bool) {
	if !ok {
		panic("kernel: operands do not fit together")
	}
}
