package quakeml_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"log"
	"math"
	"os"
	"regexp"
	"testing"
	"time"

	"github.com/matchfield/matchfield/formats/quakeml"
)

func TestAwkwardTextKeepsTheDocumentValid(t *testing.T) {
	const text = `</text>&"é: 100% #1 #2`
	var b bytes.Buffer
	w := quakeml.NewWriter(&b, text)
	for _, id := range []string{text, "a:b", "a~3Ab", ""} {
		pick := quakeml.Pick{ID: id, WaveformID: "a-long-array-name", SlownessSKm: new(math.NaN())}
		if err := w.Write(quakeml.Event{ID: id, Description: text + "\x00", Picks: []quakeml.Pick{pick}}); err != nil {
			t.Fatal(err)
		}
	}
	var document struct {
		Descriptions []string `xml:"eventParameters>event>description>text"`
	}
	if err := errors.Join(w.Close(), xml.Unmarshal(b.Bytes(), &document)); err != nil {
		t.Fatal(err)
	}
	if d := document.Descriptions; len(d) != 4 || d[0] != text+"\ufffd" {
		t.Errorf("the descriptions read back as %q", d)
	}
	ids := map[string]bool{}
	for _, m := range regexp.MustCompile(`publicID="(smi:local/[\w.~/-]+)"`).FindAllStringSubmatch(b.String(), -1) {
		ids[m[1]] = true
	}
	if len(ids) != 9 || bytes.Contains(b.Bytes(), []byte("NaN")) || !bytes.Contains(b.Bytes(), []byte(`stationCode="A-LONG-A"`)) {
		t.Errorf("%d distinct valid ids in\n%s", len(ids), &b)
	}
}

func TestWriteErrorsComeBack(t *testing.T) {
	r, pipe := io.Pipe()
	r.Close()
	w := quakeml.NewWriter(pipe, "scan")
	if !errors.Is(w.Write(quakeml.Event{}), io.ErrClosedPipe) || !errors.Is(w.Close(), io.ErrClosedPipe) {
		t.Error("a failed write was not reported")
	}
}

func Example() {
	w := quakeml.NewWriter(os.Stdout, "scan/7")
	err := w.Write(quakeml.Event{ID: "1", Description: "Kirovsk", Picks: []quakeml.Pick{{
		ID: "1", Time: time.Date(2007, 6, 30, 6, 30, 31, 425e6, time.UTC), WaveformID: "NO.ARA0..SHZ",
		Phase: "Pn", BackazimuthDeg: new(118.0), SlownessSKm: new(0.125), Comments: []string{"score 0.71"},
	}}})
	if err = errors.Join(err, w.Close()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// <?xml version="1.0" encoding="UTF-8"?>
	// <q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">
	//   <eventParameters publicID="smi:local/matchfield/catalog/scan/7">
	//     <event publicID="smi:local/matchfield/event/1">
	//       <description>
	//         <text>Kirovsk</text>
	//       </description>
	//       <pick publicID="smi:local/matchfield/pick/1">
	//         <time>
	//           <value>2007-06-30T06:30:31.425Z</value>
	//         </time>
	//         <waveformID networkCode="NO" stationCode="ARA0" channelCode="SHZ"></waveformID>
	//         <horizontalSlowness>
	//           <value>13.899365830569842</value>
	//         </horizontalSlowness>
	//         <backazimuth>
	//           <value>118</value>
	//         </backazimuth>
	//         <phaseHint>Pn</phaseHint>
	//         <evaluationMode>automatic</evaluationMode>
	//         <comment>
	//           <text>score 0.71</text>
	//         </comment>
	//       </pick>
	//     </event>
	//   </eventParameters>
	// </q:quakeml>
}
