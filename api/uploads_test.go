package api_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"math/rand/v2"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
	"github.com/matchfield/matchfield/store"
)

var recordStart = time.Date(2021, 3, 4, 5, 0, 0, 0, time.UTC)

func postUpload(c *apitest.Client, array, query string, body any) client.Upload {
	c.T.Helper()
	return apitest.As[client.Upload](c.Do("POST /v1/arrays/"+array+"/uploads"+query, body).Want(http.StatusCreated))
}

func openStore(t *testing.T, s *apitest.Server) *store.Store {
	t.Helper()
	st, err := store.Open(t.Context(), s.DatabaseURL, 1)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(st.Close)
	return st
}

func countRows(t *testing.T, st *store.Store, from string) (n int) {
	t.Helper()
	if err := st.Pool().QueryRow(t.Context(), "SELECT count(*) FROM "+from).Scan(&n); err != nil {
		t.Fatal(err)
	}
	return n
}

// shuffledRecords cuts traces into pieces of seven seconds, in no order.
func shuffledRecords(traces []wave.Trace) (pieces []wave.Trace) {
	const length = 7 * time.Second
	span := wave.Extent(traces)
	for at := span.From; at.Before(span.To); at = at.Add(length) {
		pieces = append(pieces, wave.Cut(traces, wave.Span{From: at, To: at.Add(length)})...)
	}
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(pieces), func(i, j int) { pieces[i], pieces[j] = pieces[j], pieces[i] })
	return pieces
}

func TestUploadsGiveBackWhatWasSent(t *testing.T) {
	t.Parallel()
	s, scene := apitest.New(t), simulate.Kola(1)
	s.PutArray("kola", scene.Sensors)
	traces := wave.Join(sequence.Kola(scene, recordStart, 3).Traces)
	stranger := wave.Trace{ID: "XX.OTHER..BHZ", Start: recordStart, SampleRateHz: 1, Samples: []float64{1, 2}}

	first := postUpload(s.Client, "kola", "?name=first.mseed", append(shuffledRecords(traces[:10]), stranger))
	second := postUpload(s.Client, "kola", "", traces[5:])
	if first.Name != "first.mseed" || len(first.Sensors) != 10 || first.Samples != int64(10*len(traces[0].Samples)) ||
		!first.Start.Equal(traces[0].Start) || !hasWarning(first.Warnings, "channels_dropped", "") {
		t.Errorf("upload = %+v", first)
	}
	near(t, "days kept", first.ExpiresAt.Sub(first.CreatedAt).Hours()/24, 7, 0.01)

	span := wave.Span{From: recordStart.Add(100 * time.Second), To: recordStart.Add(250 * time.Second)}
	got, err := openStore(t, s).UploadedWaveform(t.Context(), []string{first.ID, second.ID}, nil, span)
	if want := wave.Cut(traces, span); err != nil || !cmp.Equal(got, want) {
		t.Errorf("read %d traces (%v), which are not the %d that were sent", len(got), err, len(want))
	}

	page := apitest.As[client.UploadPage](s.Do("GET /v1/arrays/kola/uploads?limit=1", nil))
	next := apitest.As[client.UploadPage](s.Do("GET /v1/arrays/kola/uploads?cursor="+*page.NextCursor, nil))
	if page.Items[0].ID != second.ID || len(next.Items) != 1 || next.Items[0].ID != first.ID {
		t.Errorf("pages = %+v, %+v", page, next)
	}
	s.Do("DELETE /v1/arrays/kola/uploads/"+first.ID, nil).Want(http.StatusNoContent)
	s.Do("GET /v1/arrays/kola/uploads/"+first.ID, nil).WantProblem(http.StatusNotFound, "upload_not_found")
	s.Do("GET /v1/arrays/kola/uploads/"+second.ID, nil).Want(http.StatusOK)
}

func TestFailedUploadsLeaveNothing(t *testing.T) {
	t.Parallel()
	s, scene := apitest.New(t, func(c *apitest.Config) {
		l := &c.Service.Limits
		l.RequestBytes, l.Samples, l.UploadBytes, l.MemoryBytes = 1<<20, 1<<20, 6<<20, 20<<20
	}), simulate.Kola(1)
	s.PutArray("kola", scene.Sensors)
	st := openStore(t, s)
	flat := wave.Trace{ID: scene.Sensors[0].ID, Start: recordStart, SampleRateHz: 40, Samples: make([]float64, 1<<20)}
	long, err := mseed.Append(nil, flat)
	if err != nil {
		t.Fatal(err)
	}
	zipped := func(data []byte) *bytes.Buffer {
		var b bytes.Buffer
		z := gzip.NewWriter(&b)
		if _, err := z.Write(data); err != nil || z.Close() != nil {
			t.Fatal(err)
		}
		return &b
	}

	const post = "POST /v1/arrays/kola/uploads"
	s.Do(post, long[:len(long)-100]).WantProblem(http.StatusBadRequest, "invalid_waveform")
	s.Do(post, nil).WantProblem(http.StatusBadRequest, "invalid_waveform", "empty")
	s.Do(post, zipped(make([]byte, 8<<20))).WantProblem(http.StatusRequestEntityTooLarge, "too_large", "gzip")
	json := slices.Concat([]byte(`{"traces":[{"id":"`+flat.ID+`","start":"2021-01-01T00:00:00Z","sample_rate_hz":40,"samples":[0`),
		bytes.Repeat([]byte(",0"), 2<<20), []byte("]}]}"))
	s.Do(post, io.MultiReader(zipped(json))).WantProblem(http.StatusRequestEntityTooLarge, "too_large", "samples") // of unknown length
	s.Do(post, io.MultiReader(zipped(slices.Concat([]byte(`{"traces":[{"samples":[0`), bytes.Repeat([]byte(",0"), 2<<20), []byte("]}]}"))))).
		WantProblem(http.StatusRequestEntityTooLarge, "too_large", "held whole")
	s.Do(post, io.MultiReader(zipped(make([]byte, 8<<20)))).WantProblem(http.StatusRequestEntityTooLarge, "too_large", "6291456")
	flat.ID = "XX.OTHER..BHZ"
	s.Do(post, wave.Cut([]wave.Trace{flat}, wave.Span{From: recordStart, To: recordStart.Add(time.Minute)})).
		WantProblem(http.StatusUnprocessableEntity, "no_matching_traces", flat.ID, scene.Sensors[0].ID)

	// While a slow upload lasts it is hidden, and once broken off it goes.
	r, w := io.Pipe()
	ended := make(chan error)
	go func() { _, err := s.Try(post, r); ended <- err }()
	if _, err := w.Write(long); err != nil {
		t.Fatal(err)
	}
	apitest.Eventually(t, "pieces", func() bool { return countRows(t, st, "upload_pieces") > 0 })
	if page := apitest.As[client.UploadPage](s.Do("GET /v1/arrays/kola/uploads", nil)); len(page.Items) > 0 {
		t.Errorf("an incomplete upload is listed: %+v", page.Items)
	}
	s.Do(post, long[:4096]).WantProblem(http.StatusTooManyRequests, "busy") // there is memory for only one
	w.CloseWithError(io.ErrUnexpectedEOF)
	if <-ended == nil {
		t.Error("a broken upload was answered")
	}
	apitest.Eventually(t, "its removal", func() bool { return countRows(t, st, "uploads")+countRows(t, st, "upload_pieces") == 0 })
}
