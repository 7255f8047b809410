package blob

import (
	"encoding/binary"
	"math/cmplx"

	"github.com/matchfield/matchfield/compute/field"
)

// EncodeRows encodes rows of floats: the number of rows, then each one's length and values.
func EncodeRows(rows ...[]float64) []byte {
	b := header(len(rows))
	for _, row := range rows {
		b = appendFloats(binary.AppendUvarint(b, uint64(len(row))), row...)
	}
	return b
}

// DecodeRows is the inverse of EncodeRows.
func DecodeRows(b []byte, rows ...*[]float64) error {
	r := open(b)
	if r.count() != len(rows) {
		r.fail()
	}
	for _, row := range rows {
		*row = r.floats(r.count())
	}
	return r.close()
}

// EncodeVectors encodes the numbers of bands, vectors a band and sensors, then each element's real and imaginary part.
func EncodeVectors(v field.Vectors) []byte {
	b := header(v.Bands, v.Rank, v.Sensors)
	for _, z := range v.Data {
		b = appendFloats(b, real(z), imag(z))
	}
	return b
}

// DecodeVectors is the inverse of EncodeVectors.
func DecodeVectors(b []byte, v *field.Vectors) error {
	r := open(b)
	v.Bands, v.Rank, v.Sensors = r.count(), r.count(), r.count()
	parts := r.bytes(16 * v.Bands * v.Rank * v.Sensors)
	v.Data = make([]complex128, len(parts)/16)
	for i := range v.Data {
		v.Data[i] = complex(floatAt(parts, 2*i), floatAt(parts, 2*i+1))
	}
	return r.close()
}

// EncodeCovariance encodes the numbers of bands and sensors, then each band's upper triangle by rows.
func EncodeCovariance(c field.Covariance) []byte {
	b := header(c.Bands, c.Sensors)
	for row := range c.Bands * c.Sensors {
		for _, z := range c.Data[row*c.Sensors+row%c.Sensors : (row+1)*c.Sensors] {
			b = appendFloats(b, real(z), imag(z))
		}
	}
	return b
}

// DecodeCovariance is the inverse of EncodeCovariance.
func DecodeCovariance(b []byte, c *field.Covariance) error {
	r := open(b)
	bands, n := r.count(), r.count()
	parts := r.bytes(8 * bands * n * (n + 1))
	if err := r.close(); err != nil {
		return err
	}
	*c = field.Covariance{Bands: bands, Sensors: n, Data: make([]complex128, bands*n*n)}
	for k := range bands {
		band := c.Data[k*n*n:]
		for i := range n {
			for j := i; j < n; j++ {
				z := complex(floatAt(parts, 0), floatAt(parts, 1))
				band[j*n+i], band[i*n+j] = cmplx.Conj(z), z
				parts = parts[16:]
			}
		}
	}
	return nil
}
