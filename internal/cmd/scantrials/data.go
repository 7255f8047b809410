package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/table"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

// readSites returns an array's sensors from array_sites.csv, with offsets from its centroid.
func readSites(data, array string) ([]geo.Sensor, error) {
	path := filepath.Join(data, "array_sites.csv")
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%w; give the folder that holds it as -data", err)
	}
	reader := csv.NewReader(bytes.NewReader(text))
	reader.FieldsPerRecord = 5 // array, station, latitude, longitude, elevation_m
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var sensors []geo.Sensor
	for _, row := range rows {
		if row[0] != array {
			continue
		}
		latitude, badLatitude := strconv.ParseFloat(row[2], 64)
		longitude, badLongitude := strconv.ParseFloat(row[3], 64)
		if err := errors.Join(badLatitude, badLongitude); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		sensors = append(sensors, geo.Sensor{ID: "XX." + row[1] + "..SHZ", Position: &geo.Point{LatitudeDeg: latitude, LongitudeDeg: longitude}})
	}
	if len(sensors) == 0 {
		return nil, fmt.Errorf("%s lists no site of %s", path, array)
	}
	geo.Locate(sensors)
	return sensors, nil
}

// readRutford returns the Rutford recordings with their model-labelled arrivals, and their recipe's plan.
func readRutford(data string) (*spectral.Plan, sequence.Record, error) {
	var (
		record  sequence.Record
		sensors []geo.Sensor
		r       = recipe.Default()
		failure error
	)
	read := func(name string, parse func([]byte) error) {
		if failure != nil {
			return
		}
		text, err := os.ReadFile(filepath.Join(data, "rutford", name))
		if err != nil {
			failure = fmt.Errorf("%w; give the folder that holds rutford/ as -data", err)
		} else if err := parse(text); err != nil {
			failure = fmt.Errorf("%s: %w", name, err)
		}
	}
	read("recipe.json", func(text []byte) error { return json.Unmarshal(text, &r) })
	read("sensors.csv", func(text []byte) (err error) {
		sensors, _, err = formats.ReadStations(text, formats.StationOptions{})
		return err
	})
	read("arrivals.csv", func(text []byte) error {
		picks, _, err := table.ReadPicks(text)
		for _, p := range picks {
			record.Arrivals = append(record.Arrivals, sequence.Arrival{Source: p.Source, Phase: p.Phase, Onset: p.Onset})
		}
		return err
	})
	for _, s := range sensors {
		read(s.ID+".mseed", func(body []byte) error {
			w, err := formats.ReadWaveform(body, formats.WaveformOptions{})
			record.Traces = append(record.Traces, w.Traces...)
			return err
		})
	}
	if failure != nil {
		return nil, record, failure
	}
	geo.Locate(sensors)
	plan, err := spectral.NewPlan(r, sensors)
	return plan, record, err
}
