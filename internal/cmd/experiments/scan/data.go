package scan

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/internal/dataset"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

// readSites returns an array's sensors from array_sites.csv, with offsets from its centroid.
func readSites(data, array string) ([]geo.Sensor, error) {
	path := filepath.Join(data, "array_sites.csv")
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%w; give the folder that holds it as --data", err)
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
	r, err := dataset.Rutford(filepath.Join(data, "rutford"))
	if err != nil {
		return nil, sequence.Record{}, fmt.Errorf("%w; give the folder that holds rutford/ as --data", err)
	}
	record := sequence.Record{Traces: r.Traces}
	for _, a := range r.Arrivals {
		record.Arrivals = append(record.Arrivals, sequence.Arrival{Source: a.Source, Phase: a.Phase, Onset: a.Onset})
	}
	plan, err := spectral.NewPlan(r.Recipe, r.Sensors)
	return plan, record, err
}
