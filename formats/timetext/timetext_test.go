package timetext_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/matchfield/matchfield/formats/timetext"
)

var spellings = map[string][]string{
	"2007-06-30T06:30:31.425Z": {
		"2007-06-30T06:30:31.425Z", "2007-06-30t06:30:31.425z", "2007-06-30T06:30:31.425", " 2007-06-30  06:30:31,425 ",
		"2007-06-30 06:30:31.425 UTC", "2007-06-30T08:30:31.425+02:00", "2007-06-30T08:30:31.425 02:00", "2007-06-30 08:30:31.425 +0200",
		"2007-06-30 01:00:31.425-05:30", "2007-06-30 06:30:31.425+00", "2007-06-30 06:30:31.425 +0000 UTC",
		"2007-181:06.30.31.425", "2007-181T06:30:31.425", "2007,181,06:30:31.425", "2007.181.06.30.31.4250",
		"1183185031.425", "1183185031,425", "20070630T063031.425Z", "20070630063031.425", "2007/6/30 6:30:31.425",
		"30/06/2007 06:30:31.425", "6/30/2007 6:30:31.425 AM", "30.06.2007 06:30:31,425", "30-Jun-2007 06:30:31.425",
		"Sat, 30 Jun 2007 06:30:31.425 GMT", "June 30, 2007 06:30:31.425",
	},
	"2007-06-30T00:00:00Z":           {"2007-06-30", "2007-181", "2007-06-30 00:00", "6/30/2007 12:00 AM"},
	"2007-01-01T12:05:00Z":           {"01/01/2007 12:05 pm"},
	"2017-01-01T00:00:00.5Z":         {"2016-12-31T23:59:60.5Z"},
	"2020-01-01T01:00:03.123456789Z": {"1577840403.123456789", "2020-01-01 01:00:03.1234567891"},
	"1969-12-31T23:59:58.5Z":         {"-1.5"},
	"2599-12-31T23:59:59Z":           {"2599-12-31T23:59:59"},
}

func TestSpellings(t *testing.T) {
	for want, texts := range spellings {
		for _, text := range texts {
			if got, err := timetext.Parse(text); err != nil || got.Format(time.RFC3339Nano) != want {
				t.Errorf("%q gave %v, %v; want %s", text, got, err, want)
			}
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"01/02/2024 06:30":        "ambiguous: 1 February or 2 January",
		"01.02.2024":              "ambiguous",
		"30/06/07 06:30":          "ambiguous: its year has two digits",
		"20240102":                "ambiguous: a date, or seconds",
		"1183185031425":           "milliseconds",
		"2007-02-30":              "no day 30 of month 2",
		"2007-366":                "no day 366",
		"2007-06-30 24:00":        "no clock shows",
		"2007-06-30 13:00 PM":     "no clock shows",
		"2007-06-30 06:30:31 EST": "known zone",
		"1.18E+09":                "is not a time",
		"30:31.4":                 "is not a time",
		"":                        "is not a time",
	} {
		if got, err := timetext.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, %v; want %q", text, got, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, texts := range spellings {
		for _, text := range texts {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		first, err := timetext.Parse(text)
		if err != nil {
			return
		}
		if again, err := timetext.Parse(first.Format("2006-002 15:04:05.999999999")); err != nil || !again.Equal(first) {
			t.Fatalf("%q gave %v, which gave %v, %v", text, first, again, err)
		}
	})
}

func ExampleParse() {
	fmt.Println(timetext.Parse("2007-181:06.30.31.425"))
	// Output: 2007-06-30 06:30:31.425 +0000 UTC <nil>
}
