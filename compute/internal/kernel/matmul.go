package kernel

// Matrix is a row-major matrix whose rows begin Stride elements apart.
type Matrix struct {
	Data   []float32
	Stride int
}

func (m Matrix) holds(rows, columns int) bool {
	return rows > 0 && columns > 0 && m.Stride >= columns && len(m.Data) >= (rows-1)*m.Stride+columns
}

// MatMul sets c, rows by columns, to a times b, which is depth by columns.
// Columns is a multiple of Lanes.
func MatMul(c, a, b Matrix, rows, depth, columns int) {
	need(columns%Lanes == 0 && c.holds(rows, columns) && a.holds(rows, depth) && b.holds(depth, columns))
	matMul(c, a, b, rows, depth, columns)
}

func matMulGo(c, a, b Matrix, rows, depth, columns int) {
	for i := range rows {
		factors := a.Data[i*a.Stride:][:depth]
		for j := 0; j < columns; j += 4 { // four sums at once stay in registers
			var s0, s1, s2, s3 float32
			for k, factor := range factors {
				x := (*[4]float32)(b.Data[k*b.Stride+j:])
				s0 += factor * x[0]
				s1 += factor * x[1]
				s2 += factor * x[2]
				s3 += factor * x[3]
			}
			*(*[4]float32)(c.Data[i*c.Stride+j:]) = [4]float32{s0, s1, s2, s3}
		}
	}
}
