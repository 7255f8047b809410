package console_test

import (
	"net/http"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate"
)

const (
	kola = "/v1/arrays/kola"
	// hostile would run, or at least make elements, if a page took it for markup.
	hostile = `<img src=x onerror="console.error('ran')"><script>console.error('ran')</script></td></svg>&amp; "pit" 'A'`
	// blastsEach is how many blasts of each mine are stored. Later ones are unseen.
	blastsEach = 8
)

// loadKola stores three simulated mines and their templates. The first has the hostile description.
func loadKola(s *apitest.Server) *simulate.Scene {
	scene := s.LoadKola(3, blastsEach)
	first := scene.Sources[0]
	s.Do("PUT /v1/sources/"+first.Name, client.SourceInput{
		Description: hostile, Latitude: &first.Location.LatitudeDeg, Longitude: &first.Location.LongitudeDeg,
	}).Want(http.StatusOK)
	return scene
}

// seeHostile checks that the hostile text stands in an element as it was written, and made no element.
func (b *tab) seeHostile(selector string) {
	b.t.Helper()
	b.see(selector, hostile)
	b.until(`!document.querySelector("main :is(img, script), dialog :is(img, script)")`)
}

func (b *tab) waveform(name string, traces ...wave.Trace) string {
	b.t.Helper()
	data, err := mseed.Append(nil, traces...)
	b.must(err)
	return b.file(name, data)
}

// timeParam returns a time in the page's link.
func (b *tab) timeParam(name string) time.Time {
	b.t.Helper()
	at, err := time.Parse(time.RFC3339Nano, b.param(name))
	b.must(err)
	return at
}

func arrivals(s *apitest.Server, source string) []client.Arrival {
	s.T.Helper()
	return apitest.As[client.ArrivalPage](s.Do("GET "+kola+"/arrivals?source="+source, nil)).Items
}

func template(s *apitest.Server, name string) client.Template {
	s.T.Helper()
	return apitest.As[client.Template](s.Do("GET "+kola+"/templates/"+name, nil))
}

// shown writes a time as the console does.
func shown(t time.Time) string {
	return t.UTC().Round(time.Millisecond).Format("2006-01-02 15:04:05.000")
}
