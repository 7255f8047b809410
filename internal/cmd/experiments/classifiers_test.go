package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/matchfield/matchfield/internal/simulate"
)

func TestKolaTableIsMarkedSimulated(t *testing.T) {
	scene := simulate.Kola(1)
	scene.Sources = scene.Sources[4:6] // a mine of each district
	scene.Sources[0].Blasts, scene.Sources[1].Blasts = 5, 5
	var out strings.Builder
	root.SetOut(&out)
	defer root.SetOut(nil)
	if err := kola(t.Context(), scene); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`\ASIMULATED`, `^matched_field +\d+/10 .*98\.2%`, `^plane_wave +\d+/10`, `^calibrated_plane_wave +\d+/10`, `^correlation +[\d.]+/10`,
	} {
		if !regexp.MustCompile("(?m)" + want).MatchString(out.String()) {
			t.Errorf("nothing matches %s in:\n%s", want, &out)
		}
	}
}
