package registry

import "github.com/matchfield/matchfield/internal/fault"

// These hold values that come in files to the bounds that openapi.yaml sets on parameters and JSON bodies.

// CheckWeight refuses a weight that an arrival may not have.
func CheckWeight(weight float64) error {
	if !(weight > 0 && weight <= 1e6) {
		return fault.Invalid.New("invalid_weight", "the weight is %g; give one above 0 and up to 1e6", weight)
	}
	return nil
}

// CheckDepth refuses a depth that a source may not have. Nil is an unknown depth.
func CheckDepth(km *float64) error {
	if km != nil && !(*km >= -100 && *km <= 6371) {
		return fault.Invalid.New("invalid_depth", "the depth is %g km; give one from -100 to 6371 km", *km)
	}
	return nil
}
