package spectral

// Tapers returns the plan's cached tapers for windows of a length.
func (p *Plan) Tapers(length int) [][]float64 { return p.slepians(length) }

// Inspect checks one sensor's samples as a window, without comparing them with any other's.
func Inspect(samples []float64) (code, detail string) {
	s := stretch{all: samples, to: len(samples)}
	f := s.inspect()
	return string(f.code), f.detail
}
