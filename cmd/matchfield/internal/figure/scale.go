package figure

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// barSpace is the room for a colour bar, to the right of a plot.
const barSpace vg.Length = 66

// Colour ramps, by evenly spaced stops.
var (
	viridis = []color.RGBA{{68, 1, 84, 255}, {59, 82, 139, 255}, {33, 145, 140, 255}, {94, 201, 98, 255}, {253, 231, 37, 255}}
	blues   = []color.RGBA{{222, 235, 247, 255}, {107, 174, 214, 255}, {8, 48, 107, 255}}
)

// scale turns the values from zero to top into colours.
type scale struct {
	label string
	top   float64
	ramp  []color.RGBA
}

// at returns the colour of v. NaN, for no data, is white.
func (s scale) at(v float64) color.RGBA {
	if math.IsNaN(v) {
		return color.RGBA{255, 255, 255, 255}
	}
	position := min(max(v/s.top, 0), 1) * float64(len(s.ramp)-1)
	i := min(int(position), len(s.ramp)-2)
	mix := func(a, b uint8) uint8 {
		return uint8(math.Round(float64(a) + (position-float64(i))*(float64(b)-float64(a))))
	}
	a, b := s.ramp[i], s.ramp[i+1]
	return color.RGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 255}
}

// paint fills an area with a grid of values, whose row 0 is at the bottom. The image
// has about the resolution of the output, since a viewer would blur a smaller one.
func (s scale) paint(c draw.Canvas, area vg.Rectangle, columns, rows int, at func(column, row int) float64) {
	width, height := max(columns, int(area.Size().X.Dots(dotsAnInch))), max(rows, int(area.Size().Y.Dots(dotsAnInch)))
	img := image.NewRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			img.SetRGBA(x, height-1-y, s.at(at(x*columns/width, y*rows/height)))
		}
	}
	c.DrawImage(area, img)
}

// layer returns a layer that fills a plot's data area.
func (s scale) layer(columns, rows int, at func(column, row int) float64) layer {
	return func(c draw.Canvas, _, _ func(float64) vg.Length) { s.paint(c, c.Rectangle, columns, rows, at) }
}

// drawBar draws the scale to the right of a plot's data area.
func (s scale) drawBar(c draw.Canvas) {
	const levels = 256
	bar := vg.Rectangle{Min: vg.Point{X: c.Max.X + 10, Y: c.Min.Y}, Max: vg.Point{X: c.Max.X + 20, Y: c.Max.Y}}
	s.paint(c, bar, 1, levels, func(_, row int) float64 { return s.top * float64(row) / (levels - 1) })
	for _, tick := range roundTicks(0, s.top) {
		y := c.Y(tick.Value / s.top)
		c.StrokeLine2(draw.LineStyle{Color: color.Black, Width: 0.5}, bar.Max.X, y, bar.Max.X+3, y)
		c.FillText(lettering(9, color.Black, text.XLeft, text.YCenter), vg.Point{X: bar.Max.X + 5, Y: y}, tick.Label)
	}
	label := lettering(10, color.Black, text.XCenter, text.YBottom)
	label.Rotation = math.Pi / 2
	c.FillText(label, vg.Point{X: c.Max.X + barSpace - 2, Y: c.Center().Y}, s.label)
}
