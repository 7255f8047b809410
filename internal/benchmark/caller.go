package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/simulate"
)

// caller calls a running service. Its methods that return no error keep the first one in err.
type caller struct {
	ctx     context.Context
	url     string
	client  *http.Client
	startUp time.Duration // from the start of the process to its readiness
	err     error
}

// serve runs the service on loopback, with its default settings and so many threads (zero for all), while use runs.
func (s *site) serve(ctx context.Context, threads int, use func(*caller) error) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	address := listener.Addr().String()
	listener.Close()
	log, err := os.Create(filepath.Join(s.dir, "log"))
	if err != nil {
		return err
	}
	defer log.Close()
	cmd := exec.CommandContext(ctx, s.binary, "serve", "--listen", address, "--database-url", s.databaseURL)
	cmd.Env, cmd.Stderr = []string{fmt.Sprint("GOMAXPROCS=", threads)}, log
	began := time.Now()
	if err := cmd.Start(); err != nil {
		return err
	}
	c := &caller{ctx: ctx, url: "http://" + address, client: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64}}}
	for err = errors.ErrUnsupported; err != nil && time.Since(began) < time.Minute; time.Sleep(2 * time.Millisecond) {
		_, err = c.send("GET /readyz", nil)
	}
	if c.startUp = time.Since(began); err == nil {
		err = use(c)
	}
	c.client.CloseIdleConnections()
	return errors.Join(c.err, err, cmd.Process.Signal(os.Interrupt), cmd.Wait())
}

// errBusy is a refusal by admission control.
var errBusy = errors.New("429")

// send makes a request such as "GET /readyz", and returns the body of a success.
func (c *caller) send(request string, body []byte) ([]byte, error) {
	method, path, _ := strings.Cut(request, " ")
	r, err := http.NewRequestWithContext(c.ctx, method, c.url+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	response, err := c.client.Do(r)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if response.StatusCode == http.StatusTooManyRequests {
		return nil, errBusy
	} else if response.StatusCode/100 != 2 {
		return nil, fmt.Errorf("%s: %s", request, answer)
	}
	return answer, err
}

// work returns a request as something to time.
func (c *caller) work(request string, body []byte) func() error {
	return func() error { _, err := c.send(request, body); return err }
}

func (c *caller) do(request string, body []byte) { c.err = cmp.Or(c.err, c.work(request, body)()) }

func (c *caller) json(v any) []byte {
	data, err := json.Marshal(v)
	c.err = cmp.Or(c.err, err)
	return data
}

func (c *caller) mseed(traces []wave.Trace) []byte {
	data, err := mseed.AppendV2(nil, traces...)
	c.err = cmp.Or(c.err, err)
	return data
}

// metric returns a gauge or a counter that has no labels.
func (c *caller) metric(name string) (value float64) {
	page, err := c.send("GET /metrics", nil)
	if _, rest, found := strings.Cut(string(page), "\n"+name+" "); found {
		_, err = fmt.Sscan(rest, &value)
	}
	c.err = cmp.Or(c.err, err)
	return value
}

func (c *caller) setUp(array string, sensors []geo.Sensor, r recipe.Recipe) {
	table := "id,east_km,north_km\n"
	for _, s := range sensors {
		table += fmt.Sprintf("%s,%f,%f\n", s.ID, s.Offset.EastKm, s.Offset.NorthKm)
	}
	c.do("PUT /v1/arrays/"+array, []byte(table))
	c.do("PUT /v1/arrays/"+array+"/recipes/default", c.json(r))
}

// learn stores a mine's first blasts, and builds a template named after it.
func (c *caller) learn(array string, scene *simulate.Scene, mine simulate.Source, blasts int) {
	c.do("PUT /v1/sources/"+mine.Name, nil)
	for n := range blasts {
		blast := scene.Blast(mine, n)
		c.do("POST /v1/arrays/"+array+"/arrivals?source="+mine.Name+"&"+onsetQuery(blast.Pick), c.mseed(scene.Record(blast)))
	}
	c.do("PUT /v1/arrays/"+array+"/templates/"+mine.Name, c.json(map[string]string{"source": mine.Name}))
}

func onsetQuery(t time.Time) string { return "onset=" + t.Format(time.RFC3339Nano) }
