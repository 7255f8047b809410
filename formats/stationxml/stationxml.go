// Package stationxml reads the channels of FDSN StationXML 1.0 to 1.2: their
// positions, epochs, dips and overall sensitivities.
package stationxml

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/input"
	"github.com/matchfield/matchfield/formats/station"
	"github.com/matchfield/matchfield/formats/timetext"
)

// Read calls emit with each epoch of each channel in r, and with each epoch of a
// station that lists no channels. It refuses elements nested deeper than maxDepth;
// a full response needs 10 levels. Its memory does not grow with the document.
func Read(r io.Reader, maxDepth int, emit func(station.Epoch) error) error {
	d := decoder{tokens: newTokens(r, maxDepth), emit: emit}
	found := false
	err := d.children(func(root xml.StartElement) error {
		if root.Name.Local != "FDSNStationXML" {
			return fmt.Errorf("the root element is %s, not FDSNStationXML; convert the file to FDSN StationXML", input.Quote(root.Name.Local))
		}
		found = true
		return d.children(d.readNetwork)
	})
	if errors.Is(err, io.EOF) {
		if found {
			return nil
		}
		err = errors.New("there is no FDSNStationXML element")
	}
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		err = fmt.Errorf("the XML is cut off or malformed: %s", syntax.Msg)
	}
	return fmt.Errorf("StationXML line %d: %w", d.line(), err)
}

type decoder struct {
	*tokens
	emit func(station.Epoch) error
}

// node is a station or a channel. A channel inherits from its station what it does not give.
type node struct {
	id                             string
	line                           int
	from, to                       time.Time
	latitude, longitude, elevation float64 // the first two are NaN until given
	dip, sensitivity               float64
}

func (d decoder) readNetwork(network xml.StartElement) error {
	if network.Name.Local != "Network" {
		return d.skip()
	}
	return d.children(func(e xml.StartElement) error {
		if e.Name.Local != "Station" {
			return d.skip()
		}
		return d.readStation(e, attribute(network, "code"))
	})
}

func (d decoder) readStation(start xml.StartElement, network string) error {
	site := node{id: network + "." + attribute(start, "code"), line: d.line(), latitude: math.NaN(), longitude: math.NaN()}
	if err := site.readDates(start); err != nil {
		return err
	}
	channels := 0
	err := d.children(func(e xml.StartElement) error {
		if e.Name.Local != "Channel" {
			return d.readValue(&site, e)
		}
		channels++
		return d.readChannel(e, site)
	})
	if err != nil || channels > 0 {
		return err
	}
	return d.emitNode(site, true)
}

func (d decoder) readChannel(start xml.StartElement, channel node) error {
	channel.id += "." + attribute(start, "locationCode") + "." + attribute(start, "code")
	channel.line = d.line()
	if err := channel.readDates(start); err != nil {
		return err
	}
	if err := d.children(func(e xml.StartElement) error { return d.readValue(&channel, e) }); err != nil {
		return err
	}
	return d.emitNode(channel, false)
}

func (n *node) readDates(e xml.StartElement) error {
	for _, date := range []struct {
		name string
		dst  *time.Time
	}{{"startDate", &n.from}, {"endDate", &n.to}} {
		if text := attribute(e, date.name); text != "" {
			t, err := timetext.Parse(text)
			if err != nil {
				return fmt.Errorf("%s: %s %w", n.id, date.name, err)
			}
			*date.dst = t
		}
	}
	return nil
}

// readValue reads a child of a station or channel into n, if it is one that matters.
func (d decoder) readValue(n *node, e xml.StartElement) error {
	switch e.Name.Local {
	case "Latitude":
		return d.readNumber(n, e, &n.latitude)
	case "Longitude":
		return d.readNumber(n, e, &n.longitude)
	case "Elevation":
		return d.readNumber(n, e, &n.elevation)
	case "Dip":
		return d.readNumber(n, e, &n.dip)
	case "Response":
		return d.within("InstrumentSensitivity", func(xml.StartElement) error {
			return d.within("Value", func(e xml.StartElement) error { return d.readNumber(n, e, &n.sensitivity) })
		})
	default:
		return d.skip()
	}
}

// readNumber leaves dst as it is if the element is empty or NaN.
func (d decoder) readNumber(n *node, e xml.StartElement, dst *float64) error {
	text, err := d.text()
	if err != nil || text == "" {
		return err
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsInf(v, 0) {
		return fmt.Errorf("%s: %s %s is not a number", n.id, e.Name.Local, input.Quote(text))
	}
	if !math.IsNaN(v) {
		*dst = v
	}
	return nil
}

func (d decoder) emitNode(n node, wholeStation bool) error {
	if math.IsNaN(n.latitude) || math.IsNaN(n.longitude) {
		return fmt.Errorf("%s has no Latitude or no Longitude", n.id)
	}
	position, err := input.Point(n.latitude, n.longitude)
	if err != nil {
		return fmt.Errorf("%s: %w", n.id, err)
	}
	epoch := station.Epoch{
		Sensor:       geo.Sensor{ID: wave.CanonicalID(n.id), Position: position, ElevationM: n.elevation, Gain: 1},
		WholeStation: wholeStation, From: n.from, To: n.to, Line: n.line,
	}
	input.Orient(&epoch, n.dip, n.sensitivity)
	return d.emit(epoch)
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name && a.Name.Space == "" {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}
