package api_test

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"net/http"
	"strconv"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
)

// exportCSV returns the rows, each by the header's names.
func exportCSV(c *apitest.Client, array, query string) (rows []map[string]string) {
	c.T.Helper()
	records, err := csv.NewReader(bytes.NewReader(c.Do("GET /v1/arrays/"+array+"/detections/export"+query, nil).Want(http.StatusOK).Body)).ReadAll()
	if err != nil {
		c.T.Fatal(err)
	}
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

type quakeEvent struct {
	Description string `xml:"description>text"`
	Picks       []struct {
		Time        time.Time `xml:"time>value"`
		Phase       string    `xml:"phaseHint"`
		Slowness    float64   `xml:"horizontalSlowness>value"`
		Backazimuth float64   `xml:"backazimuth>value"`
	} `xml:"pick"`
}

func readQuakeML(t *testing.T, r *apitest.Response) []quakeEvent {
	t.Helper()
	var doc struct {
		Events []quakeEvent `xml:"eventParameters>event"`
	}
	if err := xml.Unmarshal(r.Want(http.StatusOK).Body, &doc); err != nil {
		t.Fatal(err)
	}
	return doc.Events
}

func TestFilterAndExportDetections(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	_, record := loadMines(s.Client, 4)
	all := runScan(s.Client, "kola", "", record.Traces).detections
	d := listDetections(s.Client, "kola", "&verdict=attributed")[0]

	for query, want := range map[string]func(client.Detection) bool{
		"&template=" + d.Template:                                         func(x client.Detection) bool { return x.Template == d.Template },
		"&source=" + *d.Source:                                            func(x client.Detection) bool { return x.Source != nil && *x.Source == *d.Source },
		"&from=" + apitest.Time(all[1].Onset):                             func(x client.Detection) bool { return !x.Onset.Before(all[1].Onset) },
		"&to=" + apitest.Time(all[1].Onset):                               func(x client.Detection) bool { return x.Onset.Before(all[1].Onset) },
		"&min_statistic=" + strconv.FormatFloat(d.Statistic, 'f', -1, 64): func(x client.Detection) bool { return x.Statistic >= d.Statistic },
	} {
		var wanted []client.Detection
		for _, x := range all {
			if want(x) {
				wanted = append(wanted, x)
			}
		}
		wantSameDetections(t, query, listDetections(s.Client, "kola", query), wanted)
	}

	rows := exportCSV(s.Client, "kola", "?verdict=attributed")
	if onset, _ := time.Parse(time.RFC3339Nano, rows[0]["onset"]); rows[0]["id"] != d.ID || rows[0]["source"] != *d.Source || !onset.Equal(d.Onset) {
		t.Errorf("row = %v, want %+v", rows[0], d)
	}
	slownessSKm, _ := strconv.ParseFloat(rows[0]["slowness_s_km"], 64)
	near(t, "the slowness of Pn in s/km", slownessSKm, 0.125, 0.02)

	events := readQuakeML(t, s.Do("GET /v1/arrays/kola/detections/export?format=quakeml&verdict=attributed", nil))
	p := events[0].Picks[0]
	if len(events) != len(rows) || events[0].Description != *d.Source || p.Phase != d.Phase || p.Time.Sub(d.Onset).Abs() > time.Microsecond {
		t.Errorf("%d events for %d rows, the first %+v", len(events), len(rows), events[0])
	}
	near(t, "the slowness in s/deg", p.Slowness, slownessSKm*111.195, 0.01)
	near(t, "the backazimuth of Kola", p.Backazimuth, 116, 12)
	if none := readQuakeML(t, s.Do("GET /v1/arrays/kola/detections/export?format=quakeml&source=none", nil)); len(none) > 0 {
		t.Errorf("events = %+v", none)
	}
}

func TestPromoteDetection(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene, record := loadMines(s.Client, 4)
	found := runScan(s.Client, "kola", "", record.Traces)
	d := listDetections(s.Client, "kola", "&source="+scene.Sources[0].Name)[0]
	path := "/v1/arrays/kola/detections/" + d.ID
	arrivalOf := func() *string { return apitest.As[client.Detection](s.Do("GET "+path, nil)).Arrival }

	a := apitest.As[client.Arrival](s.Do("POST "+path+"/promote", nil))
	if *a.Source != *d.Source || a.Phase != d.Phase || !a.Onset.Equal(d.WindowOnset) || *arrivalOf() != a.ID {
		t.Errorf("arrival = %+v, of %+v", a, d)
	}
	kept := s.Do("GET /v1/arrays/kola/arrivals/"+a.ID+"/waveform", nil).Body
	c := apitest.As[client.Classification](s.Do("POST /v1/arrays/kola/classify?onset="+apitest.Time(a.Onset), kept))
	near(t, "the score that classify gives the arrival", c.Candidates[0].Score, d.Score, 1e-5)
	near(t, "its limit", c.Evidence.MinScore, d.Evidence.MinScore, 1e-9)

	other := object{"source": scene.Sources[1].Name}
	s.Do("POST "+path+"/promote", other).WantProblem(http.StatusConflict, "already_promoted", a.ID)
	s.Do("DELETE /v1/arrays/kola/arrivals/"+a.ID, nil).Want(http.StatusNoContent)
	if id := arrivalOf(); id != nil {
		t.Errorf("the detection still names the deleted arrival %s", *id)
	}
	a = apitest.As[client.Arrival](s.Do("POST "+path+"/promote", other))

	s.Do("DELETE /v1/arrays/kola/uploads/"+found.Uploads[0], nil).Want(http.StatusNoContent)
	if again := apitest.As[client.Arrival](s.Do("POST "+path+"/promote", other)); again.ID != a.ID || *a.Source != scene.Sources[1].Name {
		t.Errorf("promoted twice: %+v and %+v", a, again)
	}
	s.Do("POST /v1/arrays/kola/detections/"+found.detections[len(found.detections)-1].ID+"/promote", other).WantProblem(http.StatusConflict, "data_gone")

	s.Do("DELETE /v1/jobs/"+found.id, nil).Want(http.StatusNoContent)
	s.Do("GET "+path, nil).WantProblem(http.StatusNotFound, "detection_not_found")
	s.Do("GET /v1/arrays/kola/arrivals/"+a.ID, nil).Want(http.StatusOK)

	again := runScan(s.Client, "kola", "", record.Traces)
	s.Do("POST /v1/arrays/kola/detections/"+again.detections[0].ID+"/promote", other).Want(http.StatusOK)
	s.Do("DELETE /v1/arrays/kola?cascade=true", nil).Want(http.StatusNoContent)
	if n := countRows(t, openStore(t, s), "(SELECT FROM detections UNION ALL SELECT FROM upload_pieces UNION ALL SELECT FROM scan_templates) AS kept"); n > 0 {
		t.Errorf("%d rows outlive their array", n)
	}
}
