package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image"
	"image/color"
	"image/png"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
)

const hostile = `<script>&"`

// render returns a figure as an image, and the words of its SVG, which must be well formed.
func render(t *testing.T, f *Figure, err error) (image.Image, string) {
	t.Helper()
	var raster, vector bytes.Buffer
	if err == nil {
		err = errors.Join(f.Write(&raster, PNG), f.Write(&vector, SVG))
	}
	if err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Texts   []string `xml:"g>text"`
		Rotated []string `xml:"g>g>text"`
	}
	img, err := png.Decode(&raster)
	if err := errors.Join(err, xml.Unmarshal(vector.Bytes(), &svg)); err != nil {
		t.Fatal(err)
	}
	return img, strings.Join(slices.Concat(svg.Texts, svg.Rotated), "\n")
}

func wantWords(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q is not among:\n%s", word, text)
		}
	}
}

// quadrant tells where most pixels of a colour are, as "upper left" and so on.
func quadrant(img image.Image, c color.RGBA) (most string) {
	size, counts := img.Bounds().Size(), map[string]int{}
	for y := range size.Y {
		for x := range size.X {
			if color.RGBAModel.Convert(img.At(x, y)) == c {
				at := []string{"upper ", "lower "}[2*y/size.Y] + []string{"left", "right"}[2*x/size.X]
				if counts[at]++; counts[at] > counts[most] {
					most = at
				}
			}
		}
	}
	return most
}

func TestFKHasNorthUpAndEastRight(t *testing.T) {
	f, err := FK("a", client.FKResult{
		Grid:      &client.SlownessMap{AxisSKm: []float64{-0.1, 0, 0.1}, Power: [][]float32{{0, 0, 0}, {0, 0, 0}, {0.5, 0, 0}}},
		PlaneWave: client.FKPeak{EastSKm: -0.1, NorthSKm: 0.1, Power: 0.5, BackazimuthDeg: new(315.0)},
		Templates: []client.FKPeak{{Template: hostile}, {Template: "off-the-map", EastSKm: 9}},
	})
	img, text := render(t, f, err)
	if got := quadrant(img, viridis[len(viridis)-1]); got != "upper left" {
		t.Errorf("a peak in the north-west is drawn %s", got)
	}
	if wantWords(t, text, "315.0°", "(s/km)", hostile); strings.Contains(text, "off-the-map") {
		t.Error("a template beyond the grid is named")
	}
}

func TestConfusionHasTrueSourcesInRows(t *testing.T) {
	f, err := Confusion("title", client.ClassifierResult{Total: 17, Confusion: map[string]map[string]float64{"b": {hostile: 17}}})
	img, text := render(t, f, err)
	if got := quadrant(img, blues[len(blues)-1]); got != "lower left" {
		t.Errorf("the second source, taken for the first, is drawn %s", got)
	}
	wantWords(t, text, hostile, "0 of 17", "True source")
}

func TestScanWithGaps(t *testing.T) {
	start, one := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC), new(float32(1))
	series := client.Series{nil, one, one, nil}
	f, err := Scan("a", client.ScanEvidence{
		Template: "t", Start: start, End: start.Add(time.Hour), FrequenciesHz: []float64{2},
		P: []client.Series{{nil}, {one}, {one}, nil}, S: make([]client.Series, 4), Statistic: series, Threshold: series, BeamMin: series, BeamMax: series,
	}, []client.Detection{{Template: "t", Source: new("s"), WindowOnset: start.Add(50 * time.Minute)}, {Template: "u", WindowOnset: start}})
	img, text := render(t, f, err)
	if got := quadrant(img, vermillion); got != "lower right" {
		t.Errorf("a late detection is drawn %s", got)
	}
	wantWords(t, text, "Time (min) after 2020-01-01T00:00:00Z", "Frequency (Hz)", "this template (1)")
}

func TestScalesCanBeReadInGrey(t *testing.T) {
	for _, ramp := range [][]color.RGBA{viridis, blues} {
		var greys []uint16
		for v := range 33 {
			greys = append(greys, color.Gray16Model.Convert(scale{top: 32, ramp: ramp}.at(float64(v))).(color.Gray16).Y)
		}
		if greys[0] > greys[32] {
			slices.Reverse(greys)
		}
		if !slices.IsSorted(greys) {
			t.Errorf("the lightness turns back: %v", greys)
		}
	}
}
