package table_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/formats/internal/fixture"
	"github.com/matchfield/matchfield/formats/station"
	"github.com/matchfield/matchfield/formats/table"
)

func readSensors(text string) (sensors []geo.Sensor, err error) {
	_, err = table.ReadSensors([]byte(text), func(e station.Epoch) error {
		sensors = append(sensors, e.Sensor)
		return nil
	})
	return sensors, err
}

func TestSensorSpellings(t *testing.T) {
	const plain = "id,latitude,longitude,elevation_m\nNO.A.00.SHZ,69.535,-25.5,1403\n"
	want := []geo.Sensor{{ID: "NO.A.00.SHZ", Position: &geo.Point{LatitudeDeg: 69.535, LongitudeDeg: -25.5}, ElevationM: 1403, Gain: 1}}
	for name, text := range map[string]string{
		"plain":                 plain,
		"mark, CRLF":            "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":                    strings.ReplaceAll(plain, "\n", "\r"),
		"UTF-16, tabs":          fixture.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, ",", "\t"))),
		"UTF-16 without a mark": fixture.Must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(plain)),
		"code page":             "Lat (\xb0N);Lon (\xb0);ID;Elev;Note\n69,535;-25,5;no.a.00.shz;1403;Kar\xe1sjok",
		"title, empty rows":     "sep=;\nSensor id, lat and lon;;\n\n;;\nid;lat;lon;elev;;\n;;;\nNO.A.00.SHZ;69,535;-25,5;1.403,0;;\n\n",
		"quotes":                `"id", "lat", "lon", "elev", note` + "\n" + `"NO.A.00.SHZ", "69,535", "-25,5", "1 403", "a ""b""` + "\nc\"\n",
		"spaces, comments":      "# station  lat  lon  height\n# NO.B.00.SHZ 1 2 3\n  NO.A.00.SHZ \t 69.535  334.5  1403 \n",
		"codes":                 "id,Network Code,Sta,Loc,Chan,lat,lon,elev (km)\n1,NO,A,0,SHZ,69.535,\u221225.5,1.403\n",
		"a row of units":        "```\nid,lat,lon,elev\n,(°N),deg,km\nNO.A.00.SHZ,69.535,-25.5,1.403\n```",
		"full width, units":     "ｉｄ,lat,lon,elev_m\nNO.A.00.ＳＨＺ,６９．５３５,-25.5,1.403 km",
		"hemispheres":           "id,lat,lon,elev\nNO.A.00.SHZ,69.535° N,25.5w,\"1,403.0\"\nid,lat,lon,elev\n",
	} {
		got, err := readSensors(text)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestOffsets(t *testing.T) {
	want := []geo.Sensor{{ID: "S1", Offset: geo.Offset{EastKm: 1.125, NorthKm: -0.25}, Gain: -2.5}}
	for _, text := range []string{"id,east_km,north_km,gain\ns1,1.125,-.25,-2.5", "Gain;North (m);East (m);Name\n-2,5;-250;1125;S1"} {
		got, err := readSensors(text)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%q: %v\n%s", text, err, diff)
		}
	}
}

func TestSensorErrors(t *testing.T) {
	for text, want := range map[string]string{
		"A,1,2":                              "no header",
		"Title\nid,east,north\nA,1,2":        `line 2: the header "id, east, north" lacks latitude and longitude (or east_km and north_km)`,
		"id,lat,LAT,lon\nA,1,1,2":            `columns 2 ("lat") and 3 ("LAT") both give the latitude`,
		"id,lat,lon\n\nA,69,5,25,5":          "line 3: it has 5 cells and the header 3",
		"id lat lon elev\nA 25 403":          "it has 3 cells and the header 4",
		"id,lat,lon\nA,69°30',25":            `latitude "69°30'" is not a decimal number`,
		"id,lat,lon\nA,69.5E,25":             "not a decimal number",
		"id,lat,lon\nA,-69.5S,25":            "not a decimal number",
		"id,lat,lon\nA,Inf,25":               "not a decimal number",
		"id,lat,lon\nA,69.5":                 "longitude has no value",
		"id,lat,lon\nA,1,2\nTotal,1,2":       "line 3: TOTAL sums up",
		"id,lat,lon\nNO.A..SHZ.,1,2":         "more than four codes",
		"id,lat,lon\n,1,2":                   "no id",
		"id,lat,lon\nA,-114.6,62.6":          "swapped",
		"id,lat,lon,gain\nA,1,2,0":           "gain is 0",
		"id;lat;lon;elev\nA;1,5;2,5;1.403":   `elevation "1.403" is ambiguous`,
		"id\tlat\tlon\telev\nA\t1\t2\t1,403": `elevation "1,403" is ambiguous`,
		"id,lat,lon\n\xc5S,1,2":              "save the table as CSV UTF-8",
	} {
		if _, err := readSensors(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

const pickTable = `Kola picks
Time (UTC);Source;Phase;Weight;Lat;Lon;Depth (m);Note
2007-181:06.30.31.425;kirovsk;Pn;0,5;67,67;33,73;250;"two
lines"
01/02/2024 06:30;kirovsk;Pn
# 2007-06-30 06:30;left out
2007-06-30 06:30;koashva;Pn;heavy;;;;"never closed
1183185031,425;#2
39263,27;kirovsk
;kirovsk
2007-06-30 06:30;kirovsk;Pn;-1
2007-06-30 06:30;kirovsk;Pn;1;67,67
2007-06-30T06:30:31.425Z;;"Sn"
`

func TestPicks(t *testing.T) {
	picks, rejected, err := table.ReadPicks([]byte(pickTable))
	want := []table.Pick{
		{Line: 3, Onset: fixture.Start, Source: "kirovsk", Phase: "Pn", Weight: 0.5, Position: &geo.Point{LatitudeDeg: 67.67, LongitudeDeg: 33.73}, DepthKm: new(0.25)},
		{Line: 8, Onset: fixture.Start, Source: "#2", Weight: 1},
		{Line: 13, Onset: fixture.Start, Phase: "Sn", Weight: 1},
	}
	if diff := cmp.Diff(want, picks); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
	causes := []string{
		`line 5: onset "01/02/2024 06:30" is ambiguous`, `line 7: weight "heavy" is not`, `line 9: onset "39263,27" is ambiguous: a spreadsheet's`,
		"line 10: onset has no value", "line 11: weight -1 is negative", "line 12: longitude has no value",
	}
	if len(rejected) != len(causes) {
		t.Fatalf("rejected %v", rejected)
	}
	for i, cause := range causes {
		if !strings.HasPrefix(rejected[i].Error(), cause) {
			t.Errorf("got %q, want %q", rejected[i], cause)
		}
	}
}

func TestDateAndTimeInTwoColumns(t *testing.T) {
	picks, rejected, err := table.ReadPicks([]byte("label,time,date\nkirovsk,6:30:31.425,2007-06-30"))
	if diff := cmp.Diff([]table.Pick{{Onset: fixture.Start, Source: "kirovsk", Weight: 1}}, picks, cmpopts.IgnoreFields(table.Pick{}, "Line")); diff != "" {
		t.Errorf("%v, %v\n%s", rejected, err, diff)
	}
}

func TestTextStaysText(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@SUM(A1)": "'@SUM(A1)", "\t=1": "'\t=1", "'=1": "''=1", "＝1": "'＝1",
		"a=1": "a=1", "'a": "'a", `a,"b"`: `"a,""b"""`,
	} {
		var b bytes.Buffer
		w := table.NewWriter(&b)
		if err := errors.Join(w.Row("source", "onset"), w.Row(text, fixture.Start), w.Flush()); err != nil {
			t.Fatal(err)
		}
		if _, got, _ := strings.Cut(b.String(), "\n"); got != want+",2007-06-30T06:30:31.425Z\n" {
			t.Errorf("%q was written as %q", text, got)
		}
		if picks, _, err := table.ReadPicks(b.Bytes()); len(picks) != 1 || picks[0].Source != text {
			t.Errorf("%q was read back as %+v, %v", text, picks, err)
		}
	}
	if err := table.NewWriter(os.Stdout).Row(struct{}{}); err == nil {
		t.Error("a cell of an unknown type was written")
	}
}

func FuzzPicks(f *testing.F) {
	f.Add([]byte(pickTable))
	f.Add([]byte("date\ttime\tsource\tweight\n30 Jun 2007\t6:30 pm\t=\"00\"\t1 000,5\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		picks, _, _ := table.ReadPicks(data)
		line := 1
		for _, p := range picks {
			if p.Line <= line || p.Onset.IsZero() || !(p.Weight >= 0) || math.IsInf(p.Weight, 0) {
				t.Fatalf("got %+v after line %d", p, line)
			}
			line = p.Line
		}
	})
}

func ExampleWriter() {
	w := table.NewWriter(os.Stdout)
	if err := w.Row(time.Unix(0, 0), "=HYPERLINK()", -0.5, math.NaN(), (*float64)(nil), 17, true); err != nil {
		log.Fatal(err)
	}
	fmt.Println(w.Flush())
	// Output:
	// 1970-01-01T00:00:00Z,'=HYPERLINK(),-0.5,,,17,true
	// <nil>
}
