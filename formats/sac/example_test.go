package sac_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/fixture"
	"github.com/matchfield/matchfield/formats/sac"
)

func ExampleReader() {
	file := fixture.SAC{Trace: wave.Trace{ID: "XX.A0..SHZ", Start: fixture.Start, SampleRateHz: 25, Samples: []float64{3, -1, 4}}}.Bytes()

	r, err := sac.NewReader(bytes.NewReader(file), nil)
	if err != nil {
		log.Fatal(err)
	}
	samples := make([]float64, r.Count) // read an untrusted file in blocks instead
	if _, err := r.Read(samples); err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.ID, r.SampleRateHz, samples)
	// Output: XX.A0..SHZ 25 [3 -1 4]
}
