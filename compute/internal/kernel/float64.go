package kernel

// Extent returns the sum and the bounds of x, which is not empty.
// If x holds a NaN the sum is NaN, and the bounds mean nothing.
func Extent(x []float64) (sum, low, high float64) { return extent(x) }

// extentGo extends a sum and bounds by x.
func extentGo(x []float64, sum, low, high float64) (_, _, _ float64) {
	for _, v := range x {
		sum, low, high = sum+v, min(low, v), max(high, v)
	}
	return sum, low, high
}

// Fold splits (x - mean) scale into its even and odd parts about the middle:
// even[i] and odd[i] are the sum and the difference of sample i and its mirror
// image. Both have (len(x)+1)/2 elements, so a middle sample counts twice.
// Only the results are rounded to float32, so a large mean costs no precision.
func Fold(even, odd []float32, x []float64, mean, scale float64) {
	need(len(even) == (len(x)+1)/2 && len(odd) == len(even))
	fold(even, odd, x, mean, scale)
}

func foldGo(even, odd []float32, x []float64, mean, scale float64) {
	for i := range even {
		early, late := x[i]-mean, x[len(x)-1-i]-mean
		even[i], odd[i] = float32((early+late)*scale), float32((early-late)*scale)
	}
}

// Dot returns Σ a[i] b[i], summed in float64.
func Dot(a []float32, b []float64) float64 {
	need(len(a) == len(b))
	return dot(a, b)
}

func dotGo(a []float32, b []float64) (sum float64) {
	for i, v := range a {
		sum += float64(v) * b[i]
	}
	return sum
}
