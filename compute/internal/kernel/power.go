package kernel

// Power sets dst[band][lane] to scale[band] Σ |e^H y|² over the band's
// snapshots y, where e is the panel's vector in that lane.
func Power(dst, panel []Row, y *Snapshots, scale []float32) {
	y.check()
	need(len(dst) == y.Bands && len(scale) == y.Bands && len(panel) == 2*y.Bands*y.Sensors)
	power(dst, panel, y, scale)
}

func powerGo(dst, panel []Row, y *Snapshots, scale []float32) {
	for k := range dst {
		var sums [2]Row
		addBandPower(&sums, panel, y, k)
		for lane, sum := range sums[0] {
			dst[k][lane] = scale[k] * sum
		}
	}
}

// MirrorPower adds Σ |e^H y|² over all bands and snapshots to dst[0], and
// Σ |e^T y|² to dst[1]. The conjugate of a plane wave is the wave of opposite
// slowness, and its power comes from the same four real products.
func MirrorPower(dst *[2]Row, panel []Row, y *Snapshots) {
	y.check()
	need(len(panel) == 2*y.Bands*y.Sensors)
	mirrorPower(dst, panel, y)
}

func mirrorPowerGo(dst *[2]Row, panel []Row, y *Snapshots) {
	for k := range y.Bands {
		addBandPower(dst, panel, y, k)
	}
}

// addBandPower is MirrorPower for band k alone.
func addBandPower(dst *[2]Row, panel []Row, y *Snapshots, k int) {
	e, columns := panel[2*k*y.Sensors:][:2*y.Sensors], y.Columns()
	for column := k * y.Count; column < (k+1)*y.Count; column++ {
		for lane := range Lanes {
			var rr, ii, ri, ir float32
			for n := 1; n < len(e); n += 2 {
				eRe, eIm := e[n-1][lane], e[n][lane]
				yRe, yIm := y.Data[(n-1)*columns+column], y.Data[n*columns+column]
				rr += eRe * yRe
				ii += eIm * yIm
				ri += eRe * yIm
				ir += eIm * yRe
			}
			dst[0][lane] += (rr+ii)*(rr+ii) + (ri-ir)*(ri-ir)
			dst[1][lane] += (rr-ii)*(rr-ii) + (ri+ir)*(ri+ir)
		}
	}
}
