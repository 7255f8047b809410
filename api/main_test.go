package api_test

import (
	"math"
	"slices"
	"testing"

	"go.uber.org/goleak"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(apitest.Wrap(m)) }

// object is a JSON body written in place.
type object = map[string]any

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %v, want %v ± %v", what, got, want, tolerance)
	}
}

func hasWarning(warnings []client.Warning, code, sensor string) bool {
	return slices.ContainsFunc(warnings, func(w client.Warning) bool { return w.Code == code && w.Sensor == sensor })
}
