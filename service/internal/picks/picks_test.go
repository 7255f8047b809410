package picks

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
)

func TestSourceName(t *testing.T) {
	for label, want := range map[string]string{
		"f02": "f02", "F02": "f02", "pit--2_b.": "pit--2_b.", "Kirovsk Mine": "kirovsk-mine", "St. Mary's Quarry": "st-marys-quarry",
		"Pit #2 (north)": "pit-2-north", "Mine 1.5 E": "mine-1.5-e", "Kværna Ö": "kvaerna-o", "Kvarna O\u0308": "kvarna-o", "=cmd|x": "cmd-x",
		"Рудник 1": "", "***": "", "a\x00b": "", "a\nb": "", strings.Repeat("a", 101): "",
	} {
		if got, err := sourceName(label); got != want || (err != nil) != (want == "") {
			t.Errorf("sourceName(%q) = %q, %v; want %q", label, got, err, want)
		}
	}
}

func TestSharedWarningsAreToldOnce(t *testing.T) {
	outcomes := make([]Outcome, 2)
	for line := 2; line < 10; line++ {
		outcomes[line/6].Warn(line, "A", field.Warning{Code: "dead", Sensor: "A", Detail: "A is dead"})
	}
	outcomes[1].Warn(7, "B", field.Warning{Code: "dead", Sensor: "B", Detail: "B is dead"})
	got := Summarize(outcomes).Warnings
	if len(got) != 2 || got[0].Detail != "line 2: A is dead (likewise on line 3, 4, 5, 6 and 3 more)" || got[1].Detail != "line 7: B is dead" {
		t.Errorf("warnings: %q", got)
	}
}

func FuzzForm(f *testing.F) {
	f.Add("--b\r\n\r\n{\"traces\": []}\r\n--b\r\n\r\nonset,source,lat,lon\n2020-01-01T00:00:00Z,Kirovsk Mine,1,2\n\r\n--b--\r\n")
	limits := Limits{BodyBytes: 1 << 20, Table: formats.Limits{Bytes: 1 << 20, Reserve: func(int64) error { return nil }}}
	f.Fuzz(func(t *testing.T, body string) {
		var rows []Row
		form, err := OpenForm(strings.NewReader(body), "multipart/form-data; boundary=b", limits)
		if err == nil {
			_, err = io.Copy(io.Discard, form)
		}
		if err == nil {
			rows, _, err = form.Rows("P")
		}
		if _, isFault := errors.AsType[*fault.Error](err); err != nil && !isFault {
			t.Fatalf("the error is no fault: %v", err)
		}
		for _, row := range rows {
			if err := registry.CheckName("source", row.Source); err != nil && row.Source != "" {
				t.Fatal(err)
			}
		}
	})
}
