package apitest

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
)

// Client calls an instance, and fails its test on anything unexpected.
type Client struct {
	T      testing.TB
	URL    string
	HTTP   *http.Client
	header http.Header
}

// NewClient returns a client of the instance at url.
func NewClient(t testing.TB, url string) *Client {
	c := &Client{T: t, URL: url, HTTP: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 16}}, header: http.Header{}}
	t.Cleanup(c.HTTP.CloseIdleConnections)
	return c
}

// For returns the client bound to a subtest.
func (c *Client) For(t testing.TB) *Client {
	bound := *c
	bound.T = t
	return &bound
}

// With returns a client that also sends a header.
func (c *Client) With(name, value string) *Client {
	with := *c
	with.header = c.header.Clone()
	with.header.Set(name, value)
	return &with
}

// Response is an answer that has been read whole.
type Response struct {
	Status int
	Header http.Header
	Body   []byte

	t       testing.TB
	request string
}

// Do sends a request such as "GET /v1/arrays". A body of bytes, a string or a reader goes
// as it is, with the content type of plain curl; traces go as miniSEED; anything else as JSON.
func (c *Client) Do(request string, body any) *Response {
	c.T.Helper()
	r, err := c.Try(request, body)
	must(c.T, err)
	return r
}

// Try is Do for an instance that may be down, and for other goroutines than the test's.
func (c *Client) Try(request string, body any) (*Response, error) {
	c.T.Helper()
	reader, err := encode(body)
	if err != nil {
		return nil, err
	}
	method, path, _ := strings.Cut(request, " ")
	req, err := http.NewRequestWithContext(c.T.Context(), method, c.URL+path, reader)
	if err != nil {
		return nil, err
	}
	if req.Header, req.Host = c.header.Clone(), c.header.Get("Host"); body != nil && req.Header.Get("Content-Type") == "" {
		req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	response, err := c.HTTP.Do(req)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	r := &Response{Status: response.StatusCode, Header: response.Header, t: c.T, request: request}
	if r.Body, err = io.ReadAll(response.Body); err != nil {
		return nil, err
	}
	if err := conform(req, r); err != nil {
		c.T.Errorf("%s: the response breaks openapi.yaml: %.1000v", request, err)
	}
	return r, nil
}

func encode(body any) (io.Reader, error) {
	var data []byte
	var err error
	switch body := body.(type) {
	case nil:
		return http.NoBody, nil
	case io.Reader:
		return body, nil
	case []byte:
		data = body
	case string:
		data = []byte(body)
	case []wave.Trace:
		data, err = mseed.Append(nil, body...)
	default:
		data, err = json.Marshal(body)
	}
	return bytes.NewReader(data), err
}

// Want stops the test unless the status is the given one.
func (r *Response) Want(status int) *Response {
	r.t.Helper()
	if r.Status != status {
		r.t.Fatalf("%s: status %d, want %d: %.1000s", r.request, r.Status, status, r.Body)
	}
	return r
}

// WantProblem fails the test unless the answer is this problem, and its detail mentions each of the words.
func (r *Response) WantProblem(status int, code string, words ...string) {
	r.t.Helper()
	var p client.Problem
	if json.Unmarshal(r.Body, &p) != nil || r.Status != status || p.Code != code {
		r.t.Errorf("%s: got %d %.1000s, want %d %s", r.request, r.Status, r.Body, status, code)
		return
	}
	for _, word := range words {
		if !strings.Contains(p.Detail, word) {
			r.t.Errorf("%s: the detail %q does not mention %q", r.request, p.Detail, word)
		}
	}
}

// As decodes a response, which must be a success.
func As[T any](r *Response) (result T) {
	r.t.Helper()
	if r.Status/100 != 2 {
		r.Want(http.StatusOK)
	}
	must(r.t, json.Unmarshal(r.Body, &result))
	return result
}

// Finished waits for the job that a response started, and returns it.
func (c *Client) Finished(started *Response) client.Job {
	c.T.Helper()
	job := As[client.Job](started.Want(http.StatusAccepted))
	Eventually(c.T, "job "+job.ID, func() bool {
		job = As[client.Job](c.Do("GET /v1/jobs/"+job.ID, nil))
		return job.State != client.JobStateQueued && job.State != client.JobStateRunning
	})
	return job
}

// Result waits for the job that a response started to succeed, and decodes its result.
func Result[T any](c *Client, started *Response) (result T) {
	c.T.Helper()
	job := c.Finished(started)
	if job.State != client.JobStateSucceeded {
		c.T.Fatalf("%s: the job is %s: %+v", started.request, job.State, job.Error)
	}
	must(c.T, json.Unmarshal(job.Result, &result))
	return result
}

// Time writes a time as a query parameter.
func Time(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }
