// Package robust holds the statistics that outliers do not sway.
package robust

import "math"

// MADToSigma makes the median absolute deviation of a normal variable its standard deviation.
const MADToSigma = 1.4826

// MedianAndSpread returns the median of x and its scaled median absolute deviation. It overwrites x.
func MedianAndSpread(x []float64) (center, spread float64) {
	center = Median(x)
	for i, v := range x {
		x[i] = math.Abs(v - center)
	}
	return center, MADToSigma * Median(x)
}

// Median returns the middle value of x, the upper one of two, in linear time
// by Hoare's selection. It reorders x, which must not be empty.
func Median(x []float64) float64 {
	middle := len(x) / 2
	for low, high := 0, len(x)-1; low < high; {
		pivot, i, j := x[middle], low, high
		for i <= j {
			for x[i] < pivot {
				i++
			}
			for x[j] > pivot {
				j--
			}
			if i <= j {
				x[i], x[j] = x[j], x[i]
				i, j = i+1, j-1
			}
		}
		if j < middle {
			low = i
		}
		if i > middle {
			high = j
		}
	}
	return x[middle]
}
