package wave_test

import (
	"testing"

	"github.com/matchfield/matchfield/compute/wave"
)

func TestCanonicalID(t *testing.T) {
	for id, want := range map[string]string{
		"NO.ARA0..SHZ":             "NO.ARA0..SHZ",
		"FDSN:NO_ARA0__S_H_Z":      "NO.ARA0..SHZ",
		"xfdsn:no_ara0_--_s_h_z":   "NO.ARA0..SHZ",
		"no.ara0.--.shz":           "NO.ARA0..SHZ",
		" NO.ARA0 .  .SHZ\x00":     "NO.ARA0..SHZ",
		"FDSN:NO_ARA0_00_S_H_Z":    "NO.ARA0.00.SHZ",
		"FDSN:XX_LONGNAME__B_H_12": "XX.LONGNAME..B_H_12",
		"s1 ":                      "S1",
		"FDSN:NO_ARA0":             "FDSN:NO_ARA0",
		"":                         "",
	} {
		if got := wave.CanonicalID(id); got != want || wave.CanonicalID(got) != got {
			t.Errorf("CanonicalID(%q) = %q, want %q", id, got, want)
		}
	}
}

func TestMatch(t *testing.T) {
	for pattern, want := range map[string]bool{
		"*": true, "GR.GR*..BHZ": true, "gr.gra?.--.bh?": true, "*Z": true, "*.*.*.*": true, "FDSN:GR_GR*__B_H_?": true, "*A*1*Z*": true,
		"": false, "GR.GRA1": false, "GR.GRA1.?.BHZ": false, "*N": false, "GR.GR?..BHZ": false, "GR.GRA[1]..BHZ": false,
	} {
		if got := wave.Match(pattern, "GR.GRA1..BHZ"); got != want {
			t.Errorf("Match(%q) = %t", pattern, got)
		}
	}
}

func FuzzCanonicalID(f *testing.F) {
	f.Add("FDSN:NO_ARA0__S_H_Z")
	f.Add("FDSN:__. 0_")
	f.Add(" no.ara0 .--.shz")
	f.Fuzz(func(t *testing.T, id string) {
		once := wave.CanonicalID(id)
		if twice := wave.CanonicalID(once); twice != once {
			t.Fatalf("%q becomes %q and then %q", id, once, twice)
		}
		if !wave.Match(id, id) {
			t.Fatalf("%q does not match itself", id)
		}
	})
}
