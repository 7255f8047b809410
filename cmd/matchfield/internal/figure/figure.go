// Package figure draws the service's answers as PNG or SVG.
//
// Every colour scale changes steadily in lightness, and marks differ in shape as
// well as colour, so that figures can be read in grey and by the colour-blind.
package figure

import (
	"bytes"
	"image/color"
	"io"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Format is a file format.
type Format int

// The formats.
const (
	PNG Format = iota
	SVG
)

const (
	dotsAnInch           = 144
	margin     vg.Length = 12
	titleSpace vg.Length = 40
)

// gap parts the items of a key. SVG would shrink plain spaces to one.
const gap = "\u00a0\u00a0\u00a0\u00a0\u00a0"

// The line colours are from Okabe and Ito's palette.
var (
	blue       = color.RGBA{0, 114, 178, 255}
	vermillion = color.RGBA{213, 94, 0, 255}
	grey       = color.Gray{Y: 110}
)

// Figure is a picture that is ready to be written.
type Figure struct {
	title, subtitle string
	width, height   vg.Length
	draw            func(draw.Canvas) // all but the titles
}

// Write writes the figure in a format.
func (f *Figure) Write(w io.Writer, format Format) error {
	if format == PNG {
		canvas := vgimg.NewWith(vgimg.UseWH(f.width, f.height), vgimg.UseDPI(dotsAnInch))
		f.paint(draw.New(canvas))
		_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
		return err
	}
	canvas := vgsvg.New(f.width, f.height)
	f.paint(draw.New(canvas))
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// vgsvg names no fallback for its font, and calls its PNG images JPEG.
	_, err := strings.NewReplacer(
		"font-family:Liberation Sans;", "font-family:Liberation Sans,Arial,Helvetica,sans-serif;",
		`"data:image/jpg;`, `"data:image/png;`,
	).WriteString(w, svg.String())
	return err
}

func (f *Figure) paint(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)
	c.FillText(lettering(13, color.Black, text.XLeft, text.YTop), vg.Point{X: c.Min.X, Y: c.Max.Y}, f.title)
	c.FillText(lettering(10, grey, text.XLeft, text.YTop), vg.Point{X: c.Min.X, Y: c.Max.Y - 18}, f.subtitle)
	f.draw(draw.Crop(c, 0, 0, 0, -titleSpace))
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func lettering(size vg.Length, ink color.Color, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: ink, Font: sans(size), XAlign: x, YAlign: y, Handler: plot.DefaultTextHandler}
}

func newPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10), sans(9)
		axis.Label.Padding, axis.Padding, axis.Tick.Length = 4, 0, 4
		axis.Tick.Marker = roundTicks
	}
	return p
}

// layer draws on a plot's data area. x and y turn data into positions.
type layer func(c draw.Canvas, x, y func(float64) vg.Length)

// Plot implements plot.Plotter.
func (l layer) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	l(c, x, y)
}

// drawSquare draws a plot with a square data area, and its colour bar.
func drawSquare(c draw.Canvas, p *plot.Plot, s scale) {
	c = draw.Crop(c, 0, -barSpace, 0, 0)
	size := p.DataCanvas(c).Size()
	side := min(size.X, size.Y)
	c = draw.Crop(c, 0, side-size.X, size.Y-side, 0)
	p.Draw(c)
	s.drawBar(p.DataCanvas(c))
}

// roundTicks marks multiples of 1, 2 or 5 times a power of ten.
var roundTicks = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
	const most = 7
	power := math.Floor(math.Log10((high - low) / most))
	var step float64
	for _, factor := range []float64{1, 2, 5, 10} {
		if step = factor * math.Pow(10, power); (high-low)/step <= most {
			break
		}
	}
	for i := math.Ceil(low/step - 1e-9); i*step <= high+1e-9*step; i++ {
		at := min(max(i*step+0, low), high) // adding zero mends a negative one
		ticks = append(ticks, plot.Tick{Value: at, Label: strconv.FormatFloat(at, 'g', 6, 64)})
	}
	return ticks
})
