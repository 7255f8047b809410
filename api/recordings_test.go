package api_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/formats/table"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/testdata"
)

func TestRutford(t *testing.T) {
	t.Parallel()
	data := apitest.ReadRutford(t)
	s := apitest.New(t)
	families := s.LoadRutford(data, data.Early())
	classify := func(t *testing.T, p table.Pick, query string) client.Classification {
		return apitest.As[client.Classification](s.For(t).Do("POST /v1/arrays/rutford/classify?onset="+apitest.Time(p.Onset)+query, data.Round(p.Onset)))
	}
	// addRecipe copies the default recipe with another statistic, and builds templates under it from the chosen arrivals.
	addRecipe := func(t *testing.T, name string, statistic client.Statistic, choose func([]string) []string) {
		c := s.For(t)
		r := apitest.As[client.Recipe](c.Do("GET /v1/arrays/rutford/recipes/default", nil))
		r.Statistic = statistic
		c.Do("PUT /v1/arrays/rutford/recipes/"+name, r).Want(http.StatusCreated)
		for family, ids := range families {
			c.Do("PUT /v1/arrays/rutford/templates/"+family+"."+name, object{"source": family, "recipe": name, "arrivals": choose(ids)}).Want(http.StatusCreated)
		}
	}

	t.Run("scores match the reference", func(t *testing.T) {
		addRecipe(t, "energy", client.StatisticEnergy, func(ids []string) []string { return ids })
		rows, err := csv.NewReader(bytes.NewReader(testdata.Read(t, "rutford", "expected_scores.csv"))).ReadAll()
		late := data.Late()
		if err != nil || len(late) != 215 || len(rows) != 216 {
			t.Fatalf("%d picks, %d rows, error %v", len(late), len(rows), err)
		}
		attributed, worst := 0, 0.0
		for i, p := range late {
			for column, recipe := range map[int]string{2: "default", 3: "energy"} {
				got := classify(t, p, "&recipe="+recipe)
				want, _ := strconv.ParseFloat(rows[i+1][column], 64)
				worst = max(worst, math.Abs(got.Candidates[0].Score-want))
				if got.Candidates[0].Source != p.Source || len(got.Warnings) > 0 {
					t.Errorf("%s under %s: first is %s, want %s; warnings %v", p.Onset, recipe, got.Candidates[0].Source, p.Source, got.Warnings)
				}
				if recipe == "default" && got.Source != nil && *got.Source == p.Source {
					attributed++
				}
			}
		}
		t.Logf("%d of 215 attributed rightly; scores differ by at most %.2g", attributed, worst)
		if worst > 1e-4 || attributed < 194 {
			t.Errorf("want scores within 1e-4, and 90%% attributed")
		}
	})

	t.Run("one event a template", func(t *testing.T) {
		addRecipe(t, "single", client.StatisticBandMean, func(ids []string) []string { return ids[:1] })
		right := 0
		for _, p := range data.Late() {
			if classify(t, p, "&recipe=single").Candidates[0].Source == p.Source {
				right++
			}
		}
		if t.Logf("%d of 215 right", right); right < 212 {
			t.Error("want at least 212")
		}
	})

	t.Run("an uncertain onset is searched round", func(t *testing.T) {
		right := 0
		for _, p := range data.Late() {
			late := p
			late.Onset = p.Onset.Add(60 * time.Millisecond)
			if got := classify(t, late, "&search_s=0.1"); got.Candidates[0].Source == p.Source && got.Onset.Sub(p.Onset).Abs() < 32*time.Millisecond {
				right++
			}
		}
		if t.Logf("%d of 215 right and within half a window", right); right < 204 {
			t.Error("want at least 95%")
		}
	})

	t.Run("whole files go in as multipart", func(t *testing.T) {
		p := data.Late()[0]
		body, contentType := multipartOf(t, data.Files)
		got := apitest.As[client.Classification](s.For(t).With("Content-Type", contentType).Do("POST /v1/arrays/rutford/classify?onset="+apitest.Time(p.Onset), body))
		near(t, "score", got.Candidates[0].Score, classify(t, p, "").Candidates[0].Score, 1e-6)
	})
}

func TestRutfordLeaveOneOut(t *testing.T) {
	t.Parallel()
	data := apitest.ReadRutford(t)
	s := apitest.New(t)
	s.LoadRutford(data, data.Picks)
	got := apitest.Result[client.Evaluation](s.Client, s.Do("POST /v1/arrays/rutford/evaluations", object{"classifiers": []string{"plane_wave"}}))
	if r := got.Classifiers["matched_field"]; r.Total != 396 || r.Correct < 392 {
		t.Errorf("%v of %d right, want at least 392 of 396", r.Correct, r.Total)
	}
	if got.Skipped["plane_wave"] == "" {
		t.Errorf("plane_wave ran without coordinates; skipped: %v", got.Skipped)
	}
}

func TestFKOfPublishedRecordings(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		folder, stations, waveforms, onset string
		minHz, maxHz, limit                float64
		backazimuth, slowness, power       float64
	}{
		{"yka", "yka.xml", "yka.mseed", "2012-08-14T03:07:47Z", 0.5, 2, 0.15, 307.1, 0.0621, 0.872},
		{"brp", "*.SAC", "*.SAC", "2012-04-09T18:07:00Z", 1, 5, 4, 319.3, 2.64, 0.923},
	} {
		t.Run(c.folder, func(t *testing.T) {
			t.Parallel()
			s := apitest.New(t)
			send := func(request, pattern string) *apitest.Response {
				files, _ := filepath.Glob(filepath.Join(testdata.Path(t, c.folder), pattern))
				body, contentType := multipartOf(t, files)
				return s.With("Content-Type", contentType).Do(request, body)
			}
			send("PUT /v1/arrays/a", c.stations).Want(http.StatusCreated)
			s.Do("PUT /v1/arrays/a/recipes/default", object{"window_s": 10, "min_hz": c.minHz, "max_hz": c.maxHz, "step_hz": 0.1}).Want(http.StatusOK)

			step := c.limit / 100
			for _, grid := range []string{fmt.Sprintf("&max_slowness_s_km=%g&step_s_km=%g", c.limit, step), ""} {
				got := apitest.As[client.FKResult](send("POST /v1/arrays/a/fk?onset="+c.onset+grid, c.waveforms)).Best
				sin, cos := math.Sincos(c.backazimuth * math.Pi / 180)
				near(t, "east slowness"+grid, got.EastSKm, c.slowness*sin, step)
				near(t, "north slowness"+grid, got.NorthSKm, c.slowness*cos, step)
				near(t, "backazimuth"+grid, *got.BackazimuthDeg, c.backazimuth, step/c.slowness*180/math.Pi)
				near(t, "power"+grid, got.Power, c.power, 0.005)
			}
		})
	}
}

func multipartOf(t *testing.T, files []string) (body []byte, contentType string) {
	t.Helper()
	var buffer bytes.Buffer
	form := multipart.NewWriter(&buffer)
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		part, _ := form.CreateFormFile("file", filepath.Base(file))
		_, _ = part.Write(data)
	}
	_ = form.Close()
	return buffer.Bytes(), form.FormDataContentType()
}
