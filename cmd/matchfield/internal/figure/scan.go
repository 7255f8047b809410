package figure

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/matchfield/matchfield/api/client"
)

// Scan draws one template's evidence over time: the beam, the
// pseudospectrograms, and the statistic with its threshold and the detections.
func Scan(array string, e client.ScanEvidence, detections []client.Detection) (*Figure, error) {
	if len(e.Statistic) == 0 || len(e.FrequenciesHz) == 0 || !e.End.After(e.Start) {
		return nil, errors.New("the scan has no data in that time")
	}
	unit, unitName := timeUnit(e.End.Sub(e.Start))
	var own, others []float64
	for _, d := range detections {
		if at := float64(d.WindowOnset.Sub(e.Start)) / float64(unit); d.Template == e.Template && d.Source != nil {
			own = append(own, at)
		} else {
			others = append(others, at)
		}
	}
	power := scale{label: "Matched power, P", top: 1, ramp: viridis}
	transient := scale{label: "S = (P+ − P−) P+", top: max(greatest(e.S...), 0.01), ramp: viridis}
	panels := [][]*plot.Plot{
		{beamPanel(e)}, {bandPanel(e.P, e.FrequenciesHz, power)}, {bandPanel(e.S, e.FrequenciesHz, transient)}, {statisticPanel(e, own, others)},
	}
	for _, row := range panels {
		row[0].X.Min, row[0].X.Max = 0, float64(e.End.Sub(e.Start))/float64(unit)
	}
	panels[3][0].X.Label.Text = fmt.Sprintf("Time (%s) after %s", unitName, e.Start.Round(time.Millisecond).Format(time.RFC3339Nano))
	return &Figure{
		title:    fmt.Sprintf("Scan of %s with template %s", array, e.Template),
		subtitle: fmt.Sprintf("▼ attributed by this template (%d)%s| other detections (%d)%s- - - threshold", len(own), gap, len(others), gap),
		width:    760, height: 600,
		draw: func(c draw.Canvas) {
			tiles := plot.Align(panels, draw.Tiles{Rows: len(panels), Cols: 1, PadY: 8}, draw.Crop(c, 0, -barSpace, 0, 0))
			for i, row := range panels {
				row[0].Draw(tiles[i][0])
			}
			power.drawBar(panels[1][0].DataCanvas(tiles[1][0]))
			transient.drawBar(panels[2][0].DataCanvas(tiles[2][0]))
		},
	}, nil
}

func timeUnit(span time.Duration) (time.Duration, string) {
	switch {
	case span > 5*time.Hour:
		return time.Hour, "h"
	case span > 5*time.Minute:
		return time.Minute, "min"
	}
	return time.Second, "s"
}

// greatest returns the largest magnitude in some series.
func greatest(series ...client.Series) (most float64) {
	for _, v := range slices.Concat(series...) {
		if v != nil {
			most = max(most, math.Abs(float64(*v)))
		}
	}
	return most
}

func beamPanel(e client.ScanEvidence) *plot.Plot {
	p := newPlot("", "Beam (peak = 1)")
	p.Y.Min, p.Y.Max = -1.05, 1.05
	peak := max(greatest(e.BeamMin, e.BeamMax), math.SmallestNonzeroFloat32)
	p.Add(layer(func(c draw.Canvas, _, y func(float64) vg.Length) {
		var zigzag []vg.Point // through each column's extremes, which fills their envelope
		flush := func() { c.StrokeLines(draw.LineStyle{Color: color.Black, Width: 0.5}, zigzag); zigzag = nil }
		for i, low := range e.BeamMin {
			if low == nil || e.BeamMax[i] == nil {
				flush()
				continue
			}
			x := columnX(c, i, e.BeamMin)
			zigzag = append(zigzag, vg.Point{X: x, Y: y(float64(*low) / peak)}, vg.Point{X: x, Y: y(float64(*e.BeamMax[i]) / peak)})
		}
		flush()
	}))
	return p
}

func columnX(c draw.Canvas, i int, s client.Series) vg.Length {
	return c.X((float64(i) + 0.5) / float64(len(s)))
}

func bandPanel(columns []client.Series, hz []float64, s scale) *plot.Plot {
	p := newPlot("", "Frequency (Hz)")
	halfBand := hz[0] / 10
	if len(hz) > 1 {
		halfBand = (hz[1] - hz[0]) / 2
	}
	p.Y.Min, p.Y.Max = hz[0]-halfBand, hz[len(hz)-1]+halfBand
	p.Add(s.layer(len(columns), len(hz), func(column, band int) float64 {
		if band >= len(columns[column]) || columns[column][band] == nil {
			return math.NaN()
		}
		return float64(*columns[column][band])
	}))
	return p
}

// statisticPanel marks detections, at times in the units of the axis, in a strip above the trace.
func statisticPanel(e client.ScanEvidence, own, others []float64) *plot.Plot {
	p := newPlot("", "Detection statistic")
	top := max(greatest(e.Statistic, e.Threshold), 0.01)
	p.Y.Min, p.Y.Max = -0.08*top, 1.2*top
	p.Add(layer(func(c draw.Canvas, x, y func(float64) vg.Length) {
		strokeSeries(c, y, e.Statistic, draw.LineStyle{Color: blue, Width: 0.7})
		strokeSeries(c, y, e.Threshold, draw.LineStyle{Color: color.Black, Width: 0.8, Dashes: []vg.Length{4, 3}})
		strip := y(1.12 * top)
		for _, at := range others {
			c.StrokeLines(draw.LineStyle{Color: grey, Width: 0.7}, c.ClipLinesX([]vg.Point{{X: x(at), Y: strip + 3}, {X: x(at), Y: strip + 7}})...)
		}
		for _, at := range own {
			if c.ContainsX(x(at)) {
				c.FillPolygon(vermillion, []vg.Point{{X: x(at) - 3, Y: strip + 2}, {X: x(at) + 3, Y: strip + 2}, {X: x(at), Y: strip - 4}})
			}
		}
	}))
	return p
}

// strokeSeries draws a line that breaks where there are no data.
func strokeSeries(c draw.Canvas, y func(float64) vg.Length, s client.Series, style draw.LineStyle) {
	lines := [][]vg.Point{nil}
	for i, v := range s {
		if last := &lines[len(lines)-1]; v != nil {
			*last = append(*last, vg.Point{X: columnX(c, i, s), Y: y(float64(*v))})
		} else if len(*last) > 0 {
			lines = append(lines, nil)
		}
	}
	c.StrokeLines(style, c.ClipLinesY(lines...)...)
}
