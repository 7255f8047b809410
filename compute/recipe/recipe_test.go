package recipe_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
)

func decode(t *testing.T, fields string) recipe.Recipe {
	t.Helper()
	r := recipe.Default()
	if err := json.Unmarshal([]byte("{"+fields+"}"), &r); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestValidateNamesTheField(t *testing.T) {
	for fields, want := range map[string]string{
		``: "",
		`"min_hz": 1, "max_hz": 512, "step_hz": 1`: "",
		`"min_hz": 1, "max_hz": 513, "step_hz": 1`: "step_hz",
		`"estimator": "filterbank", "tapers": 0`:   "",
		`"estimator": "fft"`:                       "estimator",
		`"window_s": 0`:                            "window_s",
		`"window_s": 1e9`:                          "window_s",
		`"lead_s": -1e9`:                           "lead_s",
		`"min_hz": 0`:                              "min_hz",
		`"max_hz": 1`:                              "max_hz",
		`"step_hz": 0`:                             "step_hz",
		`"step_hz": 1e-300`:                        "step_hz",
		`"time_bandwidth": 0`:                      "time_bandwidth",
		`"tapers": 0`:                              "tapers",
		`"tapers": 33`:                             "tapers",
		`"statistic": "median"`:                    "statistic",
		`"min_snr": -1`:                            "min_snr",
		`"miss_rate": 0.6`:                         "miss_rate",
		`"band_weights": [1]`:                      "band_weights",
		`"max_hz": 2.4, "band_weights": [0, 0]`:    "band_weights",
		`"max_hz": 2.4, "band_weights": [2, -1]`:   "band_weights",
		`"sensors": [" "]`:                         "sensors",
		`"delays_s": {"A": 1e6}`:                   "delays_s",
		`"estimator": "filterbank", "step_hz": 1e-4, "max_hz": 2`: "step_hz",
	} {
		err, got := decode(t, fields).Validate(), ""
		if e, ok := errors.AsType[*recipe.FieldError](err); ok {
			got = e.Field
		}
		if got != want {
			t.Errorf("{%s}: got %v, want an error in %q", fields, err, want)
		}
	}
	r := recipe.Default()
	if r.MaxHz = math.NaN(); r.Validate() == nil {
		t.Error("NaN passed")
	}
}

func TestBandsReachMaxHzDespiteRounding(t *testing.T) {
	for fields, want := range map[string]int{
		``: 19,
		`"min_hz": 2.5, "max_hz": 12.5, "step_hz": 0.3125`: 33,
		`"min_hz": 0.1, "max_hz": 0.3, "step_hz": 0.1`:     3,
		`"max_hz": 2`: 1,
	} {
		r := decode(t, fields)
		if hz := r.Frequencies(); len(hz) != want || math.Abs(hz[want-1]-r.MaxHz) > 1e-12 {
			t.Errorf("{%s}: %v, want %d bands up to max_hz", fields, hz, want)
		}
	}
}

func TestWeightsSumToOne(t *testing.T) {
	if got := decode(t, `"max_hz": 2.4, "band_weights": [1, 3]`).Weights(); !slices.Equal(got, []float64{0.25, 0.75}) {
		t.Errorf("got %v", got)
	}
}

func TestMostSpecificDelayWins(t *testing.T) {
	r := decode(t, `"delays_s": {"KZ.*": 1, "KZ.MK*": 2, "KZ.MK0?..SHZ": 3, "kz.mk01.--.shz": 4, "*KZ.MK01..SHZ": 5}`)
	for id, want := range map[string]float64{"NO.ARA0..SHZ": 0, "KZ.KK01..SHZ": 1, "KZ.MK31..BHZ": 2, "KZ.MK02..SHZ": 3, "KZ.MK01..SHZ": 4} {
		if got := r.DelayS(id); got != want {
			t.Errorf("%s: %g s, want %g", id, got, want)
		}
	}
}

func ExampleRecipe_Select() {
	r := recipe.Default()
	r.Sensors = []string{"NO.ARD*", "NO.ARA0..SHZ"}
	array := []geo.Sensor{{ID: "NO.ARA0..SHZ"}, {ID: "NO.ARB1..SHZ"}, {ID: "NO.ARD1..SHZ"}}
	fmt.Println(geo.SensorIDs(r.Select(array)))
	// Output: [NO.ARA0..SHZ NO.ARD1..SHZ]
}
