package scan

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

// zalvDelayS is how much later than MKAR ZALV sees the pits (Ringdal et al., 2010).
const zalvDelayS = 20

// pits lies in eastern Kazakhstan, about 445 km from MKAR and 600 km from ZALV.
var pits = geo.Point{LatitudeDeg: 50.0, LongitudeDeg: 78.7}

var arrayNames = [...]string{"MKAR", "ZALV", "MKAR and ZALV as one"}

// twoArraysResult holds a tally for each of arrayNames.
type twoArraysResult [len(arrayNames)]tally

// add learns from the first blasts of a simulated record, and scans it for the rest.
func (r *twoArraysResult) add(ctx context.Context, data string, seed uint64, learnt, scanned int) error {
	mkar, err := station(data, "MKAR", 0)
	if err != nil {
		return err
	}
	zalv, err := station(data, "ZALV", zalvDelayS)
	if err != nil {
		return err
	}
	record := sequence.Pair(seed, []sequence.Station{mkar, zalv}, learnt+scanned)
	both := slices.Concat(mkar.Sensors, zalv.Sensors)
	geo.Locate(both)
	delayed := recipe.Default()
	delayed.DelaysS = map[string]float64{"XX.ZA*..SHZ": zalvDelayS}
	recipes := []recipe.Recipe{recipe.Default(), delayed, delayed}
	for i, sensors := range [][]geo.Sensor{mkar.Sensors, zalv.Sensors, both} {
		plan, err := spectral.NewPlan(recipes[i], sensors)
		if err != nil {
			return err
		}
		reg, err := learn(ctx, plan, record.Arrivals[:learnt], func(int) []wave.Trace { return record.Traces })
		if err != nil {
			return err
		}
		triggers, err := reg.scan(ctx, record.Traces, detect.Options{})
		if err != nil {
			return err
		}
		r[i].add(record.Arrivals[learnt:], triggers, regionalToleranceS)
	}
	return nil
}

func station(data, name string, delayS float64) (sequence.Station, error) {
	sensors, err := readSites(data, name)
	if err != nil {
		return sequence.Station{}, err
	}
	s := sequence.Station{Sensors: sensors, DelayS: delayS}
	center, _ := geo.Locate(sensors)
	_, s.BackazimuthDeg = geo.Path(center, pits)
	_, s.AzimuthDeg = geo.Path(pits, center)
	return s, nil
}

func printTwoArrays(ctx context.Context, w io.Writer, s Setup) error {
	var r twoArraysResult
	for _, seed := range s.Seeds {
		if err := r.add(ctx, s.Data, seed, 30, 40); err != nil {
			return err
		}
	}
	fmt.Fprintf(w, "SIMULATED blasts at two pits %g km apart, templates of 15 blasts a pit, seeds %v\n", sequence.PitsApartKm, s.Seeds)
	fmt.Fprintln(w, "array\tdetected\tbest template right\tattributed rightly\twrongly")
	for i, t := range r {
		fmt.Fprintf(w, "%s\t%s\t%s\t%d\t%d\n", arrayNames[i], share(t.detected, t.arrivals), share(t.bestRight, t.detected), t.right, t.wrong)
	}
	return nil
}
