package formats_test

import (
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/internal/fixture"
)

// All these files hold an array of two sensors, of which the second points down.
// The XML and the text also have an earlier place for the first, and a horizontal.
const (
	stationXML = `<?xml version="1.0" encoding="ISO-8859-1"?>
<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" xmlns:x="urn:x" schemaVersion="1.2">
<Network code="NO"><Station code="ARA0" startDate="1990-01-01T00:00:00Z">
 <Latitude>69.5</Latitude><Longitude>25.5</Longitude><Elevation>403</Elevation><Site><Name>Kar` + "\xe1" + `sjok</Name></Site>
 <Channel code="SHZ" locationCode="" endDate="2000-01-01T00:00:00Z"><Latitude>69.4</Latitude></Channel>
 <Channel code="SHZ" locationCode="  " startDate="2000-01-01T00:00:00"><x:Latitude>1</x:Latitude><Dip>-90</Dip></Channel>
 <Channel code="SHN" locationCode=""><Dip>0</Dip></Channel>
</Station><Station code="ARA1" startDate="1995-01-01T00:00:00Z">
 <Channel code="SHZ" locationCode="--"><Latitude> 69.6 </Latitude><Longitude>25.6</Longitude><Elevation>411</Elevation><Dip>90</Dip></Channel>
</Station></Network></FDSNStationXML>`

	stationText = `# a comment
#Network | Station | Location | Channel | Latitude | Longitude | Elevation | Depth | Azimuth | Dip | SensorDescription | Scale | ScaleFreq | ScaleUnits | SampleRate | StartTime | EndTime
NO|ARA0||SHZ|69.4|25.5|403|0|0|-90|"GS-13|1e9|1|m/s|40|1990-01-01T00:00:00|2000-01-01T00:00:00
NO | ARA0 | -- | SHZ | 69.5 | 25.5 | 403 | 0 | 0 | -90 | GS-13 | 5" | 1e9 | 1 | m/s | 40 | 2000-01-01T00:00:00 |
NO|ARA0||SHN|69.5|25.5|403|0|0|0||||||1990-01-01T00:00:00|
NO|ARA1||SHZ|69.6|25.6|411|0|0|90|GS-13|1e9|1|m/s|40|1995-01-01T00:00:00|2599-12-31T23:59:59
`

	sensorTable = "id,latitude,longitude,elevation_m,gain\nNO.ARA0..SHZ,69.5,25.5,403,\nNO.ARA1..SHZ,69.6,25.6,411,-1\n"
	siteText    = "NO|ARA0|69.5|25.5|403|ARCES|1990-01-01T00:00:00|\nNO|ARA1|69.6|25.6|411|ARCES|1990-01-01T00:00:00|\n"
)

func twoSensors() []geo.Sensor {
	return []geo.Sensor{
		{ID: "NO.ARA0..SHZ", Position: &geo.Point{LatitudeDeg: 69.5, LongitudeDeg: 25.5}, ElevationM: 403, Gain: 1},
		{ID: "NO.ARA1..SHZ", Position: &geo.Point{LatitudeDeg: 69.6, LongitudeDeg: 25.6}, ElevationM: 411, Gain: -1},
	}
}

var (
	sac0 = fixture.SAC{Trace: part(ara0, 0, 4), Floats: map[int]float32{31: 69.5, 32: 25.5, 33: 403, 58: 0}}.Bytes()
	sac1 = fixture.SAC{Trace: part(ara1, 0, 4), Floats: map[int]float32{31: 69.6, 32: 25.6, 33: 411, 58: 180}}.Bytes()
)

func year(y int) time.Time { return time.Date(y, 1, 1, 0, 0, 0, 0, time.UTC) }

func TestEveryStationFileGivesTheSameSensors(t *testing.T) {
	for name, body := range map[string][]byte{
		"StationXML":        []byte(stationXML),
		"UTF-16 StationXML": utf16([]byte(strings.ToValidUTF8(stationXML, "a"))),
		"gzip":              gzipped([]byte(stationXML)),
		"station text":      []byte(stationText),
		"without a header":  []byte(stationText[strings.Index(stationText, `NO|ARA0||SHN`):strings.Index(stationText, "NO|ARA1")] + stationText),
		"table":             []byte(sensorTable),
		"SAC":               slices.Concat(sac0, sac0, sac1, []byte("\n")),
		"multipart":         form(sac0, gzipped(sac1), []byte(sensorTable)),
	} {
		got, warnings, err := formats.ReadStations(body, formats.StationOptions{Channels: []string{"no.ar*..shz"}, At: year(2000)})
		if diff := cmp.Diff(twoSensors(), got); err != nil || warnings != nil || diff != "" {
			t.Errorf("%s: %v, %q\n%s", name, err, warnings, diff)
		}
	}
}

func TestChoosingSensors(t *testing.T) {
	type options = formats.StationOptions
	vertical := []string{"SHZ"}
	for _, c := range []struct {
		body          string
		options       options
		want, warning string
	}{
		{stationXML, options{Channels: vertical}, "NO.ARA0..SHZ 69.5 1, NO.ARA1..SHZ 69.6 -1", "its last epoch, from 2000-01-01T00:00:00Z, is used"},
		{stationXML, options{Channels: vertical, At: year(1992)}, "NO.ARA0..SHZ 69.4 1", "no epoch at 1992-01-01T00:00:00Z: NO.ARA1..SHZ"},
		{stationText, options{At: year(2001)}, "NO.ARA0..SHZ 69.5 1, NO.ARA0..SHN 69.5 1, NO.ARA1..SHZ 69.6 -1", "mix components (SHZ, SHN)"},
		{stationText, options{Channels: []string{"ARA0"}, At: year(2001)}, "NO.ARA0..SHZ 69.5 1, NO.ARA0..SHN 69.5 1", "all 2 sensors share one position"},
		{sensorTable, options{Channels: []string{"*1..SHZ, *BHZ"}}, "NO.ARA1..SHZ 69.6 -1", "no channel matches *BHZ"},
		{siteText, options{Channels: []string{"NO.*.00.BHZ"}}, "NO.ARA0.00.BHZ 69.5 1, NO.ARA1.00.BHZ 69.6 1", ""},
		{"station,lat,lon,gian\nara0,1,2,5", options{Channels: []string{"NO.*..SHZ"}}, "NO.ARA0..SHZ 1 1", `not used: "gian"`},
		{"id,lat,lon,dip,scale\nA,1,2,-90,-5\nB,2,2,90,-50", options{}, "A 1 -1, B 2 1", "sensitivities range from 5 (A) to 50 (B) and are not applied"},
	} {
		sensors, warnings, err := formats.ReadStations([]byte(c.body), c.options)
		var got []string
		for _, s := range sensors {
			got = append(got, fmt.Sprint(s.ID, " ", s.Position.LatitudeDeg, s.Gain))
		}
		if err != nil || strings.Join(got, ", ") != c.want || len(warnings) != min(1, len(c.warning)) || !strings.Contains(strings.Join(warnings, ""), c.warning) {
			t.Errorf("got %q, %q, %v; want %q, %q", got, warnings, err, c.want, c.warning)
		}
	}
}

func TestStationErrorsNameTheCause(t *testing.T) {
	type options = formats.StationOptions
	overlapping := strings.Replace(stationXML, `endDate="2000`, `endDate="2005`, 1)
	for _, c := range []struct {
		body    string
		options options
		want    string
	}{
		{overlapping, options{At: year(2003)}, "NO.ARA0..SHZ is given twice for one time, and the two differ: " +
			"latitude 69.5, longitude 25.5, elevation 403 m, gain 1 from 2000-01-01T00:00:00Z (line 6); and latitude 69.4,"},
		{overlapping, options{}, "until 2005-01-01T00:00:00Z (line 5)"},
		{string(form(sac0, []byte("id,lat,lon\nNO.ARA0..SHZ,1,2"))), options{}, `(file "2" line 2)`},
		{string(form(sac0, []byte("id,east_km,north_km\nB,1,2"))), options{}, "place all sensors in one way"},
		{stationXML, options{At: year(1980)}, "no channel has an epoch at 1980"},
		{stationXML, options{Channels: []string{"*BHZ"}}, "no channel matches *BHZ; the file has NO.ARA0..SHZ, NO.ARA0..SHN, NO.ARA1..SHZ"},
		{stationXML, options{Channels: slices.Repeat([]string{"*"}, 513)}, "513 channel patterns"},
		{siteText, options{}, "lists stations (NO.ARA0, NO.ARA1) but no channels"},
		{"", options{}, "there are no sensors"},
		{stationXML[:500], options{}, "StationXML line 6: the XML is cut off"},
		{strings.Replace(stationXML, "69.4", "69,4", 1), options{}, `line 5: NO.ARA0..SHZ: Latitude "69,4" is not a number`},
		{strings.Replace(stationXML, "69.4", "169.4", 1), options{}, "swapped"},
		{"<html></html>", options{}, `the root element is "html"`},
		{string(sacFile(ara0)), options{}, "NO.ARA0..SHZ: stla or stlo is undefined"},
		{string(miniSEED(ara0)), options{}, "this is SEED or miniSEED"},
		{"id,lat,lon\nA\x00B,1,2", options{}, `"A\x00B" is no id`},
		{"PK\x03\x04", options{}, "save it as CSV"},
	} {
		_, _, err := formats.ReadStations([]byte(c.body), c.options)
		assertError(t, err, c.want)
	}
}

func TestStationSentinels(t *testing.T) {
	const root = "<FDSNStationXML>"
	for _, c := range []struct {
		body []byte
		want error
	}{
		{[]byte("\ufeff\n {}"), formats.ErrJSON},
		{gzipped([]byte(`{"sensors": []}`)), formats.ErrJSON},
		{[]byte(root + strings.Repeat("<a>", 40)), formats.ErrTooLarge},
		{[]byte(root + "<a " + strings.Repeat(`b="" `, 300_000) + "/>"), formats.ErrTooLarge},
		{[]byte(stationText), formats.ErrTooLarge},
		{gzipped(make([]byte, 3<<20)), formats.ErrTooLarge},
	} {
		if _, _, err := formats.ReadStations(c.body, formats.StationOptions{Limits: formats.Limits{Traces: 3, Bytes: 2 << 20}}); !errors.Is(err, c.want) {
			t.Errorf("%.30q gave %v, want %v", c.body, err, c.want)
		}
	}
}

func fuzzStations(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed), "*Z,NO.*..BHZ")
	}
	f.Fuzz(func(t *testing.T, body []byte, channels string) {
		sensors, _, err := formats.ReadStations(body, formats.StationOptions{Channels: []string{channels}, Limits: formats.Limits{Bytes: 1 << 20}})
		if (err == nil) != (len(sensors) > 0) {
			t.Fatalf("%d sensors and %v", len(sensors), err)
		}
		seen := map[string]bool{"": true}
		for _, s := range sensors {
			sum := s.Gain*0 + s.ElevationM*0 + s.Offset.EastKm*0 + s.Offset.NorthKm*0 // NaN unless all are finite
			if p := s.Position; seen[s.ID] || s.Gain == 0 || sum != 0 || p != nil && !(p.LatitudeDeg <= 90 && p.LongitudeDeg <= 180) {
				t.Fatalf("got %+v at %v", s, p)
			}
			seen[s.ID] = true
		}
	})
}

func FuzzStationXML(f *testing.F)  { fuzzStations(f, stationXML) }
func FuzzStationText(f *testing.F) { fuzzStations(f, stationText, siteText) }
func FuzzSensorTable(f *testing.F) {
	fuzzStations(f, sensorTable, "Title\nNet;Sta;Loc;Cha;East (m);North (m);Elev km\nNO;A;0;SHZ;1.000,5;2;3\n", string(form(sac0, []byte(sensorTable))))
}

func ExampleReadStations() {
	const spreadsheet = "Station;Lat;Lon\nARA0;69,5349;25,5058\nARA1;69,5363;25,5071\n"
	sensors, _, err := formats.ReadStations([]byte(spreadsheet), formats.StationOptions{Channels: []string{"NO.*..SHZ"}})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range sensors {
		fmt.Println(s.ID, *s.Position)
	}
	// Output:
	// NO.ARA0..SHZ {69.5349 25.5058}
	// NO.ARA1..SHZ {69.5363 25.5071}
}
