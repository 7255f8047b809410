package formats

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/input"
	"github.com/matchfield/matchfield/formats/station"
)

const (
	maxIDBytes  = 255
	maxPatterns = 512
)

// chooser gathers the epochs of the wanted channels, and chooses one for each.
type chooser struct {
	StationOptions
	patterns []string
	used     []bool // by pattern

	ids      []string // in the order of the input
	epochs   map[string][]epoch
	count    int
	unwanted []string // the first few ids
	bare     []string // the first few stations that have no channel
	warnings warnings
}

// epoch is a station.Epoch and the file that gave it.
type epoch struct {
	station.Epoch
	file string
}

func newChooser(options StationOptions) *chooser {
	c := &chooser{StationOptions: options, epochs: map[string][]epoch{}}
	for pattern := range strings.SplitSeq(strings.Join(options.Channels, ","), ",") {
		if pattern = wave.CanonicalID(pattern); pattern != "" {
			c.patterns = append(c.patterns, pattern)
		}
	}
	c.used = make([]bool, len(c.patterns))
	return c
}

func (c *chooser) matches(id string) bool {
	codes, found := strings.Split(id, "."), len(c.patterns) == 0
	for i, pattern := range c.patterns {
		byCode := len(codes) == 4 && !strings.Contains(pattern, ".") && (wave.Match(pattern, codes[1]) || wave.Match(pattern, codes[3]))
		if byCode || wave.Match(pattern, id) {
			c.used[i], found = true, true
		}
	}
	return found
}

// complete returns the ids that the patterns make of a station's, by giving the codes that it lacks.
func (c *chooser) complete(id string) (ids []string) {
	given := strings.Split(id, ".")
	for _, pattern := range c.patterns {
		codes := strings.Split(pattern, ".")
		if len(codes) != 4 || len(given) > 2 {
			continue
		}
		copy(codes[2-len(given):], given)
		if full := strings.Join(codes, "."); !strings.ContainsAny(full, "*?") && !slices.Contains(ids, full) {
			ids = append(ids, full)
		}
	}
	return ids
}

func (c *chooser) add(e station.Epoch, file string) error {
	ids := c.complete(e.Sensor.ID)
	if ids == nil && e.WholeStation {
		c.bare = noteSome(c.bare, e.Sensor.ID)
	} else if ids == nil {
		ids = []string{e.Sensor.ID}
	}
	for _, id := range ids {
		if !c.matches(id) {
			c.unwanted = noteSome(c.unwanted, id)
			continue
		}
		if id == "" || len(id) > maxIDBytes || strings.ContainsFunc(id, unicode.IsControl) {
			return fmt.Errorf("%s is no id: it must have 1 to %d characters, none of them a control character", input.Quote(id), maxIDBytes)
		}
		if c.count++; c.count > c.Limits.Traces {
			return input.TooLarge("there are more channel epochs than the limit of %d; choose the array's with channels", c.Limits.Traces)
		}
		if c.epochs[id] == nil {
			c.ids = append(c.ids, id)
		}
		e.Sensor.ID = id
		c.epochs[id] = append(c.epochs[id], epoch{e, file})
	}
	return nil
}

// noteSome adds a new id to a short list for a message, which ends in "..." once it is full.
func noteSome(ids []string, id string) []string {
	switch {
	case len(ids) > maxListed || slices.Contains(ids, id):
		return ids
	case len(ids) == maxListed:
		return append(ids, "...")
	}
	return append(ids, id[:min(len(id), maxIDBytes)])
}

func (c *chooser) sensors() ([]geo.Sensor, error) {
	var chosen []epoch
	var idle []string
	for _, id := range c.ids {
		e, ok, err := c.choose(c.epochs[id])
		if err != nil {
			return nil, err
		}
		if ok {
			chosen = append(chosen, e)
		} else {
			idle = append(idle, id)
		}
	}
	if len(chosen) == 0 {
		return nil, c.whyNone()
	}
	sensors := make([]geo.Sensor, len(chosen))
	for i, e := range chosen {
		if sensors[i] = e.Sensor; (e.Sensor.Position == nil) != (sensors[0].Position == nil) {
			return nil, fmt.Errorf("of %s and %s, one has a latitude and longitude and the other an offset; place all sensors in one way", sensors[0].ID, e.Sensor.ID)
		}
	}
	if len(idle) > 0 {
		c.warnings.add("", "left out, having no epoch at %s: %s", c.At.UTC().Format(time.RFC3339), listSome(idle))
	}
	c.review(chosen)
	return sensors, nil
}

func (c *chooser) whyNone() error {
	switch {
	case len(c.ids) > 0:
		first := c.epochs[c.ids[0]][0]
		return fmt.Errorf("no channel has an epoch at %s (%s has one %s); choose another time", c.At.UTC().Format(time.RFC3339), c.ids[0], first.dates())
	case len(c.unwanted) > 0:
		return fmt.Errorf("no channel matches %s; the file has %s", listSome(c.patterns), strings.Join(c.unwanted, ", "))
	case len(c.bare) > 0:
		return fmt.Errorf("the file lists stations (%s) but no channels; get it with level=channel, or name the channel, as in channels=*.*..BHZ",
			strings.Join(c.bare, ", "))
	}
	return errors.New("there are no sensors; send StationXML or station text with level=channel, a table of sensors, or SAC files")
}

// choose returns the epoch that holds At, or without that the one that ends last.
func (c *chooser) choose(epochs []epoch) (chosen epoch, ok bool, err error) {
	if !c.At.IsZero() {
		epochs = slices.DeleteFunc(slices.Clone(epochs), func(e epoch) bool { return !e.Holds(c.At) })
	}
	if len(epochs) == 0 {
		return chosen, false, nil
	}
	chosen = slices.MaxFunc(epochs, func(a, b epoch) int { return a.span().To.Compare(b.span().To) })
	moved := false
	for _, e := range epochs {
		if sameSensor(e.Sensor, chosen.Sensor) {
			continue
		}
		if moved = true; e.span().Overlaps(chosen.span()) {
			return chosen, false, fmt.Errorf("%s is given twice for one time, and the two differ: %s; and %s; correct or remove one", e.Sensor.ID, chosen, e)
		}
	}
	if moved {
		c.warnings.add("", "%s has had another position or polarity; its last epoch, %s, is used; give at to choose another", chosen.Sensor.ID, chosen.dates())
	}
	return chosen, true, nil
}

func sameSensor(a, b geo.Sensor) bool {
	return samePlace(a, b) && a.ElevationM == b.ElevationM && a.Gain == b.Gain
}

func samePlace(a, b geo.Sensor) bool {
	if a.Position == nil || b.Position == nil {
		return a.Position == b.Position && a.Offset == b.Offset
	}
	return *a.Position == *b.Position
}

// span returns the epoch's dates, with an open end as a far one.
func (e epoch) span() wave.Span {
	if e.To.IsZero() {
		return wave.Span{From: e.From, To: time.Date(10000, 1, 1, 0, 0, 0, 0, time.UTC)}
	}
	return wave.Span{From: e.From, To: e.To}
}

func (e epoch) dates() string {
	var parts []string
	if !e.From.IsZero() {
		parts = append(parts, "from "+e.From.Format(time.RFC3339))
	}
	if !e.To.IsZero() {
		parts = append(parts, "until "+e.To.Format(time.RFC3339))
	}
	return strings.Join(parts, " ")
}

// String says what the epoch gives, and where.
func (e epoch) String() string {
	s := e.Sensor
	text := fmt.Sprintf("%v km east, %v km north", s.Offset.EastKm, s.Offset.NorthKm)
	if s.Position != nil {
		text = fmt.Sprintf("latitude %v, longitude %v", s.Position.LatitudeDeg, s.Position.LongitudeDeg)
	}
	text = strings.TrimSpace(fmt.Sprintf("%s, elevation %v m, gain %v %s", text, s.ElevationM, s.Gain, e.dates()))
	where := e.file
	if e.Line > 0 {
		where = strings.TrimSpace(fmt.Sprintf("%s line %d", e.file, e.Line))
	}
	if where == "" {
		return text
	}
	return text + " (" + where + ")"
}
