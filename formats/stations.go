package formats

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/formats/internal/input"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/formats/sac"
	"github.com/matchfield/matchfield/formats/station"
	"github.com/matchfield/matchfield/formats/stationxml"
	"github.com/matchfield/matchfield/formats/table"
)

// ErrJSON says that a station file is JSON, which is left to the caller. See Gunzip.
var ErrJSON = errors.New("the station file is JSON")

// StationOptions choose sensors from a station file. The zero value takes all, as they last were.
type StationOptions struct {
	// ContentType is needed only for multipart that has text before its first boundary.
	ContentType string

	Limits Limits

	// Channels are patterns as for wave.Match, or lists of them with commas. One
	// without a dot, such as BH?, may also match the station or the channel code.
	// For a file that lists stations alone, GR.*..BHZ supplies the missing codes.
	Channels []string

	// At chooses among a sensor's epochs.
	At time.Time
}

// ReadStations reads StationXML, FDSN station text, tables of sensors and SAC
// headers, and returns sensors in the order of the input. Only a table of offsets
// sets Offset; the others set Position.
//
// Gain is what a table gives, or else 1, and is negated for a sensor that points down
// or has a negative sensitivity. Sensitivities do not otherwise become gains: they hold at one
// frequency, and would be wrong for data that are already corrected. A warning says when they differ.
func ReadStations(body []byte, options StationOptions) (sensors []geo.Sensor, warnings []string, err error) {
	options.Limits = options.Limits.withDefaults()
	if err := options.Limits.checkBytes(body); err != nil {
		return nil, nil, err
	}
	c := newChooser(options)
	if len(c.patterns) > maxPatterns {
		return nil, nil, input.TooLarge("there are %d channel patterns, over the limit of %d; use * and ?", len(c.patterns), maxPatterns)
	}
	u := unwrapper{limits: options.Limits, visit: c.readFile}
	if err := u.open(input.FromBytes(body), "", options.ContentType, 0); err != nil {
		return nil, nil, err
	}
	if sensors, err = c.sensors(); err != nil {
		return nil, nil, err
	}
	return sensors, c.warnings.list(), nil
}

func (c *chooser) readFile(in *input.Cursor, file string) error {
	add := func(e station.Epoch) error { return c.add(e, file) }
	head := in.Peek(headBytes)
	if sac.Detect(head) {
		return c.readSAC(in, file)
	}
	// Without its zeros and marks, Unicode of any width starts as ASCII does.
	start := bytes.TrimLeft(head, "\x00 \t\r\n\xef\xbb\xbf\xfe\xff")
	switch {
	case len(head) == 0:
		return in.ErrOr(nil)
	case mseed.Detect(head):
		return errors.New("this is SEED or miniSEED, from which no positions are read; send StationXML, station text, a table or SAC")
	case bytes.HasPrefix(start, []byte("<")):
		return stationxml.Read(in, c.Limits.Depth, add)
	case bytes.HasPrefix(start, []byte("{")) && file == "":
		return ErrJSON
	case bytes.HasPrefix(start, []byte("@")) || isBinary(head):
		return fmt.Errorf("not StationXML, station text, a table or SAC: %s", describe(head))
	}
	data, err := readTable(in, c.Limits)
	if err != nil {
		return err
	}
	notes, err := table.ReadSensors(data, add)
	for _, note := range notes {
		c.warnings.add(file, "%s", note)
	}
	return err
}

// isBinary allows text one stray control character.
func isBinary(head []byte) bool {
	controls := 0
	for _, c := range bytes.TrimRight(head, "\x00") {
		if c < '\t' {
			controls++
		}
	}
	return controls > 1 && input.WideEncoding(head) == nil
}

// readTable returns the rest of a file, having reserved the memory for it and for its text.
func readTable(in *input.Cursor, limits Limits) ([]byte, error) {
	const copies = 3 // as read, as UTF-8, and with plain line ends
	reserved := 0
	for want := 64 << 10; ; want *= 2 {
		data := in.Ahead(want)
		if err := limits.reserve(copies * (len(data) - reserved)); err != nil {
			return nil, err
		}
		if reserved = len(data); len(data) < want {
			return data, in.ErrOr(nil)
		}
	}
}

// readSAC reads the headers of one SAC file, or of several that were concatenated.
func (c *chooser) readSAC(in *input.Cursor, file string) error {
	for len(in.Peek(1)) > 0 {
		f, err := sac.NewReader(in, func(samples int) error { return c.Limits.reserve(sampleBytes * samples) })
		if err != nil {
			return err
		}
		if err := c.addSAC(f.Header, file); err != nil {
			return fmt.Errorf("SAC file of %s: %w", f.ID, err)
		}
		if err := f.Discard(); err != nil {
			return err
		}
		for head := in.Peek(headBytes); len(head) > 0 && isPadding(head[0]) && !sac.Detect(head); head = in.Peek(headBytes) {
			skipPadding(in)
		}
	}
	return in.ErrOr(nil)
}

// addSAC adds an epoch without dates, since a file's times say nothing of when its sensor moved.
func (c *chooser) addSAC(h sac.Header, file string) (err error) {
	e := station.Epoch{Sensor: geo.Sensor{ID: h.ID, ElevationM: h.ElevationM, Gain: 1}}
	switch {
	case !c.matches(h.ID):
	case h.Position == nil:
		return errors.New("stla or stlo is undefined; set them, or send a station file")
	case strings.Trim(h.ID, ".") == "":
		return errors.New("kstnm is undefined, so the sensor has no id")
	case math.IsNaN(h.ElevationM) || math.IsInf(h.ElevationM, 0):
		return fmt.Errorf("stel is %v, not an elevation", h.ElevationM)
	default:
		if e.Sensor.Position, err = input.Point(h.Position.LatitudeDeg, h.Position.LongitudeDeg); err != nil {
			return err
		}
	}
	if h.Reversed {
		e.Sensor.Gain = -1
	}
	return c.add(e, file)
}
