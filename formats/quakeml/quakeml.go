// Package quakeml writes events and their picks as QuakeML 1.2.
package quakeml

import (
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
)

// kmPerDegree is the length of a degree on a sphere of 6371 km, as travel-time tables take it.
const kmPerDegree = 6371 * math.Pi / 180

// Event is a set of picks from one source.
type Event struct {
	ID          string // any text that is unique among the document's events
	Description string
	Comments    []string
	Picks       []Pick
}

// Pick is one arrival. It is marked as automatic.
type Pick struct {
	ID             string // any text that is unique among the document's picks
	Time           time.Time
	WaveformID     string // network.station.location.channel; any other shape is taken as a station
	Phase          string
	BackazimuthDeg *float64
	SlownessSKm    *float64 // written in s/deg, as QuakeML requires
	Comments       []string
}

// Writer writes one document, an event at a time.
type Writer struct {
	w       io.Writer
	id      string
	started bool
	err     error
}

// NewWriter returns a Writer of a document whose own id is made from id. Close ends the document.
func NewWriter(w io.Writer, id string) *Writer {
	return &Writer{w: w, id: id}
}

// Write adds an event.
func (w *Writer) Write(event Event) error {
	text, err := xml.MarshalIndent(newEventXML(event), "    ", "  ")
	if err != nil {
		return err
	}
	return w.put(string(text) + "\n")
}

// Close ends the document, but does not close the underlying writer.
func (w *Writer) Close() error {
	return w.put("  </eventParameters>\n</q:quakeml>\n")
}

// put writes text, after the document's opening if it is the first, unless a write has failed.
func (w *Writer) put(text string) error {
	if !w.started {
		w.started = true
		text = xml.Header +
			`<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">` + "\n" +
			`  <eventParameters publicID="` + publicID("catalog", w.id) + `">` + "\n" + text
	}
	if w.err == nil {
		_, w.err = io.WriteString(w.w, text)
	}
	return w.err
}

// publicID returns a resource identifier. The schema forbids colons, spaces and percent
// signs, so other bytes than the plainest become ~ and two hex digits, which keeps ids distinct.
func publicID(kind, id string) string {
	var b strings.Builder
	b.WriteString("smi:local/matchfield/" + kind + "/")
	for _, c := range []byte(id) {
		if c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= '0' && c <= '9' || strings.IndexByte("-._/", c) >= 0 {
			b.WriteByte(c)
		} else {
			fmt.Fprintf(&b, "~%02X", c)
		}
	}
	return b.String()
}

type eventXML struct {
	XMLName     xml.Name  `xml:"event"`
	PublicID    string    `xml:"publicID,attr"`
	Description []textXML `xml:"description"`
	Comments    []textXML `xml:"comment"`
	Picks       []pickXML `xml:"pick"`
}

type textXML struct {
	Text string `xml:"text"`
}

type pickXML struct {
	PublicID       string        `xml:"publicID,attr"`
	Time           string        `xml:"time>value"`
	WaveformID     waveformIDXML `xml:"waveformID"`
	Slowness       *quantityXML  `xml:"horizontalSlowness"`
	Backazimuth    *quantityXML  `xml:"backazimuth"`
	PhaseHint      string        `xml:"phaseHint,omitempty"`
	EvaluationMode string        `xml:"evaluationMode"`
	Comments       []textXML     `xml:"comment"`
}

type quantityXML struct {
	Value float64 `xml:"value"`
}

type waveformIDXML struct {
	Network  string `xml:"networkCode,attr"`
	Station  string `xml:"stationCode,attr"`
	Location string `xml:"locationCode,attr,omitempty"`
	Channel  string `xml:"channelCode,attr,omitempty"`
	URI      string `xml:",chardata"`
}

func newEventXML(e Event) eventXML {
	x := eventXML{PublicID: publicID("event", e.ID), Description: texts(e.Description), Comments: texts(e.Comments...)}
	for _, p := range e.Picks {
		x.Picks = append(x.Picks, pickXML{
			PublicID:       publicID("pick", p.ID),
			Time:           p.Time.UTC().Format(time.RFC3339Nano),
			WaveformID:     newWaveformID(p.WaveformID),
			Slowness:       quantity(p.SlownessSKm, kmPerDegree),
			Backazimuth:    quantity(p.BackazimuthDeg, 1),
			PhaseHint:      p.Phase,
			EvaluationMode: "automatic",
			Comments:       texts(p.Comments...),
		})
	}
	return x
}

func texts(all ...string) (x []textXML) {
	for _, text := range all {
		if text != "" {
			x = append(x, textXML{text})
		}
	}
	return x
}

func quantity(v *float64, factor float64) *quantityXML {
	if v == nil || math.IsNaN(*v) || math.IsInf(*v*factor, 0) {
		return nil
	}
	return &quantityXML{*v * factor}
}

// newWaveformID shortens codes to the 8 characters that the schema allows, and
// then gives the whole id as the element's resource identifier.
func newWaveformID(id string) (x waveformIDXML) {
	const longest = 8
	id = wave.CanonicalID(id)
	codes := strings.Split(id, ".")
	if len(codes) != 4 {
		codes = []string{"", id, "", ""}
	}
	for i, code := range codes {
		if runes := []rune(code); len(runes) > longest {
			codes[i], x.URI = string(runes[:longest]), publicID("waveform", id)
		}
	}
	x.Network, x.Station, x.Location, x.Channel = codes[0], codes[1], codes[2], codes[3]
	return x
}
