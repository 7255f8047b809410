package figure

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/matchfield/matchfield/api/client"
)

// Confusion draws a confusion matrix. Cells show counts, and are coloured by their share of the true source's events.
func Confusion(title string, r client.ClassifierResult) (*Figure, error) {
	totals := map[string]float64{} // with a zero for a source that is only predicted
	for source, row := range r.Confusion {
		for predicted, events := range row {
			totals[source] += events
			totals[predicted] += 0
		}
	}
	names, n := slices.Sorted(maps.Keys(totals)), len(totals)
	if n == 0 {
		return nil, errors.New("no event was tested")
	}
	const minCell, minSide, maxSide = 20, 280, 1600
	side := vg.Length(min(max(n*minCell, minSide), maxSide))
	letters := min(9, 0.7*side/vg.Length(n))

	p := newPlot("Predicted source", "True source")
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, float64(n), 0, float64(n)
	p.X.Tick.Label.Font, p.Y.Tick.Label.Font = sans(letters), sans(letters)
	p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/2, text.XRight, text.YCenter
	var across, down plot.ConstantTicks
	var labels vg.Length
	for i, name := range names {
		name = cmp.Or(name, "(none)") + " "
		across, down = append(across, plot.Tick{Value: float64(i) + 0.5, Label: name}), append(down, plot.Tick{Value: float64(n-i) - 0.5, Label: name})
		labels = max(labels, p.Y.Tick.Label.Width(name))
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = across, down

	s := scale{label: "Share of the true source's events", top: 1, ramp: blues}
	p.Add(layer(func(c draw.Canvas, x, y func(float64) vg.Length) {
		for i, source := range names {
			rule := draw.LineStyle{Color: color.Gray{Y: 225}, Width: 0.4}
			c.StrokeLine2(rule, c.Min.X, y(float64(i+1)), c.Max.X, y(float64(i+1)))
			c.StrokeLine2(rule, x(float64(i+1)), c.Min.Y, x(float64(i+1)), c.Max.Y)
			for j, predicted := range names {
				if events := r.Confusion[source][predicted]; events > 0 {
					cell := vg.Rectangle{Min: vg.Point{X: x(float64(j)), Y: y(float64(n - i - 1))}, Max: vg.Point{X: x(float64(j + 1)), Y: y(float64(n - i))}}
					drawCell(c, cell, s, events, events/totals[source], letters)
				}
			}
		}
	}))
	const axisSpace = 26
	return &Figure{
		title: title, subtitle: fmt.Sprintf("%g of %d events right (%.1f%%)", r.Correct, r.Total, 100*r.Accuracy),
		width: side + labels + axisSpace + barSpace + 2*margin, height: side + labels + axisSpace + titleSpace + 2*margin,
		draw: func(c draw.Canvas) { drawSquare(c, p, s) },
	}, nil
}

func drawCell(c draw.Canvas, cell vg.Rectangle, s scale, events, share float64, letters vg.Length) {
	c.SetColor(s.at(share))
	c.Fill(cell.Path())
	ink := color.Black
	if share > 0.65 {
		ink = color.White
	}
	c.FillText(lettering(letters, ink, text.XCenter, text.YCenter), cell.Min.Add(cell.Max).Scale(0.5), strconv.FormatFloat(events, 'g', 6, 64))
}
