package api_test

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate"
)

func gzipped(data []byte) []byte {
	var buffer bytes.Buffer
	w := gzip.NewWriter(&buffer)
	_, _ = w.Write(data)
	_ = w.Close()
	return buffer.Bytes()
}

// announce sends the head of a request whose body is still to come.
func announce(t *testing.T, s *apitest.Server, path string, length int64) net.Conn {
	t.Helper()
	conn, err := net.Dial("tcp", strings.TrimPrefix(s.URL, "http://"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	fmt.Fprintf(conn, "POST %s HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n", path, length)
	return conn
}

func metric(s *apitest.Server, name string) (value float64) {
	s.T.Helper()
	_, rest, _ := strings.Cut(string(s.Do("GET /metrics", nil).Body), "\n"+name+" ")
	if _, err := fmt.Sscan(rest, &value); err != nil {
		return -1
	}
	return value
}

func TestLimitsRefuseWhatIsTooLarge(t *testing.T) {
	t.Parallel()
	s := apitest.New(t, func(c *apitest.Config) {
		l := &c.Service.Limits
		l.RequestBytes, l.Samples, l.Sensors, l.Bands, l.Window, l.GridPoints = 1<<20, 100_000, 17, 40, time.Minute, 301
	})
	scene := s.LoadKola(1, 1)
	blast := scene.Blast(scene.Sources[0], 1)
	at := "?onset=" + apitest.Time(blast.Pick)
	const decode = "POST /v1/waveforms/decode"

	s.Do(decode, make([]byte, 1<<20+1)).WantProblem(413, "too_large", "1048576")
	s.Do(decode, io.MultiReader(bytes.NewReader(make([]byte, 1<<20+1)))).WantProblem(413, "too_large") // chunked
	s.With("Content-Encoding", "gzip").Do(decode, gzipped(make([]byte, 8<<20))).WantProblem(413, "too_large")
	s.Do("PUT /v1/sources/s", gzipped(bytes.Repeat([]byte(" "), 8<<20))).WantProblem(413, "too_large")
	s.With("Content-Encoding", "br").Do(decode, "x").WantProblem(400, "unsupported_encoding", "gzip")
	s.Do(decode, []wave.Trace{{ID: "XX.A..BHZ", Start: blast.Pick, SampleRateHz: 1, Samples: make([]float64, 100_001)}}).WantProblem(413, "too_large", "100000")
	s.Do(decode, `{"traces": [], "x": `+strings.Repeat("[", 40)+strings.Repeat("]", 40)+`}`).WantProblem(413, "too_large")
	s.Do("PUT /v1/arrays/deep", `<FDSNStationXML>`+strings.Repeat("<a>", 40)).WantProblem(413, "too_large")
	s.Do("PUT /v1/arrays/kola/recipes/r", object{"step_hz": 0.1}).WantProblem(422, "invalid_recipe", "limit is 40")
	s.Do("PUT /v1/arrays/kola/recipes/r", object{"window_s": 61}).WantProblem(422, "invalid_recipe", "1m0s")
	s.Do("POST /v1/arrays/kola/fk"+at+"&max_slowness_s_km=0.2&step_s_km=0.001", scene.Record(blast)).WantProblem(422, "invalid_grid", "limit is 301")
	table := "id,east_km,north_km\n"
	for i := range 18 {
		table += fmt.Sprintf("S%d,%d,0\n", i, i)
	}
	s.Do("PUT /v1/arrays/wide", table).WantProblem(422, "sensor_count", "to 17")

	// A length is refused on sight, before any of the body is sent.
	if response, err := http.ReadResponse(bufio.NewReader(announce(t, s, "/v1/waveforms/decode", 1<<40)), nil); err != nil || response.StatusCode != http.StatusRequestEntityTooLarge {
		t.Errorf("a terabyte: %v, %v", response, err)
	} else {
		response.Body.Close()
	}

	// Within the limits: gzip, and records years apart.
	traces := scene.Record(blast)
	traces = append(traces, wave.Trace{ID: traces[0].ID, Start: blast.Pick.AddDate(-20, 0, 0), SampleRateHz: 40, Samples: traces[0].Samples})
	body, _ := mseed.Append(nil, traces...)
	for _, query := range []string{at, ""} {
		if got := apitest.As[client.Classification](s.With("Content-Encoding", "gzip").Do("POST /v1/arrays/kola/classify"+query, gzipped(body))); len(got.Sensors) != 17 && query != "" || len(got.Candidates) != 1 {
			t.Errorf("%q: got %+v", query, got)
		}
	}
}

// largest sets up an array and a recipe that are each within their limits, and returns noise for them.
func largest(s *apitest.Server, sensors int, onset time.Time) []wave.Trace {
	array := simulate.Array{RateHz: 40}
	for i := range sensors {
		array.Sensors = append(array.Sensors, geo.Sensor{ID: fmt.Sprint("S", i), Offset: geo.Offset{EastKm: float64(i % 16 * 10), NorthKm: float64(i / 16 * 10)}})
	}
	s.PutArray("large", array.Sensors)
	s.Do("PUT /v1/arrays/large/recipes/default", object{"min_hz": 1, "max_hz": 16.33, "step_hz": 0.03}).Want(http.StatusOK)
	return array.Noise(1, wave.Span{From: onset, To: onset.Add(4 * time.Second)}, 100)
}

func TestTheProductOfTheLimitsIsLimited(t *testing.T) {
	t.Parallel()
	s := apitest.New(t, func(c *apitest.Config) { c.Service.Limits.Work = 5 * time.Second })
	onset := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	traces := largest(s, 256, onset)
	s.Do("POST /v1/arrays/large/fk?max_slowness_s_km=0.5&step_s_km=0.001&onset="+apitest.Time(onset), traces).WantProblem(422, "work_limit", "coarser")
	s.Do("PUT /v1/sources/s", nil).Want(http.StatusCreated)
	s.Do("POST /v1/arrays/large/arrivals?source=s&onset="+apitest.Time(onset), traces).Want(http.StatusCreated)
	s.Do("PUT /v1/arrays/large/templates/t", object{"source": "s"}).WantProblem(422, "work_limit", "MiB")
}

func TestAClientThatLeavesCancelsItsWork(t *testing.T) {
	t.Parallel()
	s := apitest.New(t, func(c *apitest.Config) { c.Service.Limits.Work = time.Hour })
	onset := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	body, _ := mseed.Append(nil, largest(s, 256, onset)...)
	conn := announce(t, s, "/v1/arrays/large/fk?max_slowness_s_km=0.5&step_s_km=0.001&onset="+apitest.Time(onset), int64(len(body)))
	_, _ = conn.Write(body)
	const gridBytes = 32 * 1001 * 1001
	apitest.Eventually(t, "the grid to begin", func() bool { return metric(s, "matchfield_admitted_memory_bytes") > gridBytes })
	conn.Close()
	// Work that ran to its end would be counted under the status 200.
	apitest.Eventually(t, "the request to end", func() bool { return metric(s, "matchfield_admitted_memory_bytes") == 0 })
	apitest.Eventually(t, "it to count as cancelled", func() bool {
		return metric(s, `matchfield_http_request_duration_seconds_count{route="POST /v1/arrays/{array}/fk",status="499"}`) == 1
	})
}

func TestAdmissionRefusesWhatDoesNotFitBeside(t *testing.T) {
	t.Parallel()
	s := apitest.New(t, func(c *apitest.Config) { c.Service.Limits.MemoryBytes = 64 << 20 })
	scene := s.LoadKola(1, 1)
	first := announce(t, s, "/v1/waveforms/decode", 50<<20)
	apitest.Eventually(t, "the first to be admitted", func() bool { return metric(s, "matchfield_admitted_memory_bytes") > 50<<20 })

	response, err := http.ReadResponse(bufio.NewReader(announce(t, s, "/v1/waveforms/decode", 50<<20)), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusTooManyRequests || response.Header.Get("Retry-After") == "" {
		t.Errorf("the second got %s with %v", response.Status, response.Header)
	}
	if got := s.ClassifyBlast(scene, scene.Blast(scene.Sources[0], 0), ""); len(got.Candidates) != 1 {
		t.Errorf("a small request got %+v", got)
	}
	first.Close()
	apitest.Eventually(t, "the memory to be released", func() bool { return metric(s, "matchfield_admitted_memory_bytes") == 0 })
}

func TestRequestsTimeOut(t *testing.T) {
	t.Parallel()
	s := apitest.New(t, func(c *apitest.Config) { c.API.Timeout = time.Nanosecond })
	s.Do("GET /v1/sources", nil).WantProblem(http.StatusServiceUnavailable, "timeout")
}
