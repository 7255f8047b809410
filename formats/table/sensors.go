package table

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/width"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/input"
	"github.com/matchfield/matchfield/formats/station"
)

var (
	idColumn        = &column{"id", []string{"id", "sensorid", "seedid", "nslc", "traceid", "channelid", "sourceid", "sid"}, noUnit}
	networkColumn   = &column{"network", []string{"network", "net"}, codeUnit}
	stationColumn   = &column{"station", []string{"station", "sta", "stationid", "code", "stationname", "name", "sensor", "site", "element"}, codeUnit}
	locationColumn  = &column{"location", []string{"location", "loc"}, codeUnit}
	channelColumn   = &column{"channel", []string{"channel", "chan", "cha"}, codeUnit}
	eastColumn      = &column{"east", []string{"east", "easting", "deast", "x"}, kilometres}
	northColumn     = &column{"north", []string{"north", "northing", "dnorth", "y"}, kilometres}
	elevationColumn = &column{"elevation", []string{"elevation", "elev", "ele", "stel", "altitude", "alt", "height"}, metres}
	gainColumn      = &column{"gain", []string{"gain"}, noUnit}
	dipColumn       = &column{"dip", []string{"dip"}, degrees}
	scaleColumn     = &column{"scale", []string{"scale", "sensitivity"}, noUnit}
	startColumn     = &column{"start time", []string{"starttime", "startdate"}, utc}
	endColumn       = &column{"end time", []string{"endtime", "enddate"}, utc}
	remarkColumn    = &column{"description", []string{"sensordescription", "instrument", "sitename"}, noUnit}

	codeUnit = map[string]float64{"": 1, "code": 1}
	metres   = map[string]float64{"": 1, "m": 1, "masl": 1, "km": 1000, "ft": 0.3048}

	sensorSchema = schema{
		columns: []*column{
			idColumn, networkColumn, stationColumn, locationColumn, channelColumn, latitudeColumn, longitudeColumn,
			eastColumn, northColumn, elevationColumn, gainColumn, dipColumn, scaleColumn, startColumn, endColumn, remarkColumn,
		},
		lacks: func(l layout) string {
			var needs []string
			if !l.has(idColumn) && !l.has(stationColumn) {
				needs = append(needs, "id (or station)")
			}
			if !l.has(latitudeColumn, longitudeColumn) && !l.has(eastColumn, northColumn) {
				needs = append(needs, "latitude and longitude (or east_km and north_km)")
			}
			return strings.Join(needs, ", and ")
		},
	}
)

// ReadSensors reads a table of sensors, or FDSN station text, and calls emit for
// each row. The first bad row is an error, since an array must not lose a sensor unseen.
//
// A sensor is named by id, or by network, station, location and channel. It is placed
// by latitude and longitude, or else by east_km and north_km. The columns elevation_m,
// gain, dip, scale, start_time and end_time are optional.
func ReadSensors(data []byte, emit func(station.Epoch) error) (warnings []string, err error) {
	text, guessed, err := input.Text(data)
	if err != nil {
		return nil, err
	}
	t := headlessStationText(text)
	if t == nil {
		if t, err = sensorSchema.findHeader(text); err != nil {
			return nil, err
		}
	}
	t.guessed = guessed
	if err := t.findDecimal(latitudeColumn, longitudeColumn, eastColumn, northColumn); err != nil {
		return nil, err
	}
	err = t.each(func(r *row) error {
		if r.isComment() {
			return nil
		}
		epoch := r.epoch()
		if r.err != nil {
			return RowError{r.line, r.err.Error()}
		}
		return emit(epoch)
	})
	if unused := t.unusedHeadings(); len(unused) > 0 {
		warnings = append(warnings, fmt.Sprintf("these columns are not used: %s", strings.Join(unused, ", ")))
	}
	return warnings, err
}

// unusedHeadings returns the first few, in case one is a misspelling.
func (t *sheet) unusedHeadings() (unused []string) {
	used := make([]bool, len(t.headings))
	for _, p := range t.layout {
		used[p.index] = true
	}
	for i, heading := range t.headings {
		standard := slices.ContainsFunc(channelLevel, func(name string) bool { return fold(name) == fold(heading) })
		if !used[i] && !standard && heading != "" && len(unused) < 10 {
			unused = append(unused, input.Quote(heading))
		}
	}
	return unused
}

func (r *row) epoch() station.Epoch {
	r.rejoinRemark()
	r.checkWidth()
	e := station.Epoch{Line: r.line, From: r.optionalTime(startColumn), To: r.optionalTime(endColumn)}
	e.Sensor.ID, e.WholeStation = r.sensorID()
	if r.layout.has(latitudeColumn, longitudeColumn) && (r.given(latitudeColumn) || !r.given(eastColumn)) {
		e.Sensor.Position = r.position()
	} else {
		e.Sensor.Offset = geo.Offset{EastKm: r.required(eastColumn), NorthKm: r.required(northColumn)}
	}
	e.Sensor.ElevationM = r.number(elevationColumn, 0)
	if e.Sensor.Gain = r.number(gainColumn, 1); e.Sensor.Gain == 0 {
		r.fail("gain is 0, and samples are divided by it; leave it empty for 1")
	}
	input.Orient(&e, r.number(dipColumn, 0), r.number(scaleColumn, 0))
	return e
}

func (r *row) optionalTime(c *column) time.Time {
	if !r.given(c) {
		return time.Time{}
	}
	return r.time(c, r.cell(c))
}

// sensorID prefers separate codes to an id without dots, which beside them is a row's number.
func (r *row) sensorID() (id string, wholeStation bool) {
	id, site := r.code(idColumn), r.code(stationColumn)
	switch {
	case strings.Contains(id, "."):
	case site == "" && id == "":
		r.fail("the sensor has no id")
	case site == "":
	case strings.Count(site, ".") == 3:
		id = site
	case r.cell(channelColumn) != "":
		id = r.code(networkColumn) + "." + site + "." + r.location() + "." + r.code(channelColumn)
	case r.cell(networkColumn) != "":
		id, wholeStation = r.code(networkColumn)+"."+site, true
	case id == "":
		id = site
	}
	switch id = wave.CanonicalID(id); {
	case strings.Count(id, ".") > 3:
		r.fail("the id %s has more than four codes; write network.station.location.channel", input.Quote(id))
	case slices.Contains([]string{"TOTAL", "SUM", "MEAN", "AVERAGE"}, id):
		r.fail("%s sums up the other rows and is no sensor; remove the row", id)
	}
	return id, wholeStation
}

// code returns an id or a part of one, with full-width letters as ASCII.
func (r *row) code(c *column) string {
	return wave.CanonicalID(width.Fold.String(r.name(c)))
}

// location restores the leading zero that a spreadsheet takes from a code such as 00.
func (r *row) location() string {
	code := r.code(locationColumn)
	if len(code) == 1 && code[0] >= '0' && code[0] <= '9' && r.rows.separator != '|' {
		return "0" + code
	}
	return code
}
