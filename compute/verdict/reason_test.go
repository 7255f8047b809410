package verdict

import (
	"strings"
	"testing"
)

func TestReasonGivesOffsetsAsPlainDecimals(t *testing.T) {
	v := Verdict{OffsetSKm: 5.17e-5, OffsetLimitSKm: 0.004321, cause: fits}
	if want := "an offset of 0.00005 s/km (limit 0.00432 s/km)"; !strings.Contains(v.Reason(), want) {
		t.Errorf("got %q, want %q in it", v.Reason(), want)
	}
}
