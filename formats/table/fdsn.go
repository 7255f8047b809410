package table

import (
	"slices"
	"strings"
)

// The columns of FDSN station text, at its two levels that give positions.
var (
	stationLevel = strings.Fields("Network Station Latitude Longitude Elevation SiteName StartTime EndTime")
	channelLevel = strings.Fields("Network Station Location Channel Latitude Longitude Elevation Depth Azimuth Dip " +
		"SensorDescription Scale ScaleFreq ScaleUnits SampleRate StartTime EndTime")
)

// headlessStationText returns text as a table if it is FDSN station text without
// a header, as grep leaves it, and otherwise nil.
func headlessStationText(text string) *sheet {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' && !strings.Contains(fold(line), "lat") {
			continue
		}
		for _, headings := range [][]string{stationLevel, channelLevel} {
			if strings.Count(line, "|") != len(headings)-1 {
				continue
			}
			l := newLayout(headings, sensorSchema.columns)
			if decimalForm.MatchString(strings.TrimSpace(strings.Split(line, "|")[l[latitudeColumn].index])) {
				return &sheet{rows: splitter{rest: text, separator: '|'}, headings: headings, layout: l}
			}
		}
		break
	}
	return nil
}

// rejoinRemark mends a row of station text whose free text holds bars, which the
// format cannot escape. The times that end the row show by how much it is too long.
func (r *row) rejoinRemark() {
	remark, start := r.layout[remarkColumn], r.layout[startColumn]
	if r.rows.separator != '|' || !r.layout.has(remarkColumn, startColumn) || start.index < remark.index {
		return
	}
	for at := start.index; at < len(r.cells); at++ {
		if cell := r.cells[at]; len(cell) >= len("2006-01-02") && cell[4] == '-' && cell[7] == '-' {
			r.cells = slices.Delete(r.cells, remark.index+1, remark.index+1+at-start.index)
			return
		}
	}
}
