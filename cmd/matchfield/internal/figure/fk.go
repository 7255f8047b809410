package figure

import (
	"errors"
	"fmt"
	"image/color"
	"slices"
	"time"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/matchfield/matchfield/api/client"
)

// FK draws a slowness map, with its peak and the templates marked.
func FK(array string, r client.FKResult) (*Figure, error) {
	if r.Grid == nil || len(r.Grid.AxisSKm) < 2 {
		return nil, errors.New("the answer has no slowness map")
	}
	axis, peak := r.Grid.AxisSKm, r.PlaneWave
	f := &Figure{title: fmt.Sprintf("FK on %s at %s", array, r.Onset.Format(time.RFC3339Nano)), width: 520, height: 480}
	p := newPlot("East slowness, toward the source (s/km)", "North slowness, toward the source (s/km)")
	f.subtitle = fmt.Sprintf("+ plane wave: %.3g s/km, power %.3f", peak.SlownessSKm, peak.Power)
	if peak.BackazimuthDeg != nil {
		f.subtitle = fmt.Sprintf("+ plane wave: %.1f°, %.3g s/km, power %.3f", *peak.BackazimuthDeg, peak.SlownessSKm, peak.Power)
	}
	templates := r.Templates
	if r.Relative != nil {
		f.title, templates = "Relative "+f.title, nil
		f.subtitle = fmt.Sprintf("+ peak: %.3g s/km from template %s, power %.3f", r.Relative.OffsetSKm, r.Relative.Template, peak.Power)
		p.X.Label.Text, p.Y.Label.Text = "East slowness offset (s/km)", "North slowness offset (s/km)"
	} else if len(templates) > 0 {
		f.subtitle += gap + fmt.Sprintf("○ templates; best is %s, power %.3f", templates[0].Template, templates[0].Power)
	}

	reach := axis[len(axis)-1] + (axis[1]-axis[0])/2 // to the edge of the outermost cells
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = -reach, reach, -reach, reach
	s := scale{label: "Relative power", top: max(peak.Power, 0.01), ramp: viridis}
	p.Add(s.layer(len(axis), len(axis), func(east, north int) float64 { return float64(r.Grid.Power[north][east]) }))
	p.Add(layer(func(c draw.Canvas, x, y func(float64) vg.Length) {
		faint := draw.LineStyle{Color: color.NRGBA{255, 255, 255, 110}, Width: 0.5}
		c.StrokeLine2(faint, c.Min.X, y(0), c.Max.X, y(0))
		c.StrokeLine2(faint, x(0), c.Min.Y, x(0), c.Max.Y)
		markTemplates(c, templates, func(t client.FKPeak) vg.Point { return vg.Point{X: x(t.EastSKm), Y: y(t.NorthSKm)} })
		c.DrawGlyph(draw.GlyphStyle{Color: color.Black, Radius: 7, Shape: draw.PlusGlyph{}}, vg.Point{X: x(peak.EastSKm), Y: y(peak.NorthSKm)})
	}))
	f.draw = func(c draw.Canvas) { drawSquare(c, p, s) }
	return f, nil
}

// markTemplates rings the templates on the map, and names them, best first, where there is room.
func markTemplates(c draw.Canvas, templates []client.FKPeak, position func(client.FKPeak) vg.Point) {
	around := func(centre, half vg.Point) vg.Rectangle {
		return vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
	}
	var taken []vg.Rectangle
	for _, t := range templates {
		c.DrawGlyph(draw.GlyphStyle{Color: color.Black, Radius: 3.6, Shape: draw.RingGlyph{}}, position(t))
		c.DrawGlyph(draw.GlyphStyle{Color: color.White, Radius: 3, Shape: draw.RingGlyph{}}, position(t))
		taken = append(taken, around(position(t), vg.Point{X: 3, Y: 3}))
	}
	style := lettering(8, color.Black, text.XCenter, text.YCenter)
	for _, t := range templates {
		at, half := position(t), vg.Point{X: style.Width(t.Template)/2 + 2, Y: 5}
		for _, side := range []vg.Length{1, -1} {
			centre := at.Add(vg.Point{X: side * (half.X + 5)})
			box := around(centre, half)
			overlaps := func(o vg.Rectangle) bool {
				return o.Min.X < box.Max.X && box.Min.X < o.Max.X && o.Min.Y < box.Max.Y && box.Min.Y < o.Max.Y
			}
			if c.Contains(at) && c.Contains(box.Min) && c.Contains(box.Max) && !slices.ContainsFunc(taken, overlaps) {
				taken = append(taken, box)
				c.SetColor(color.NRGBA{255, 255, 255, 200})
				c.Fill(box.Path())
				c.FillText(style, centre, t.Template)
				break
			}
		}
	}
}
