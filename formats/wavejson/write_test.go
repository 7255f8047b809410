package wavejson

import (
	"bytes"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
)

// pieces remembers the largest write.
type pieces struct {
	bytes.Buffer
	largest int
}

func (p *pieces) Write(b []byte) (int, error) {
	p.largest = max(p.largest, len(b))
	return p.Buffer.Write(b)
}

func TestWriteTracesMatchesAppendPieceByPiece(t *testing.T) {
	long := wave.Trace{ID: "A", Start: time.Unix(0, 0), SampleRateHz: 40, Samples: make([]float64, 100_000)}
	traces := []wave.Trace{long, {ID: "B", SampleRateHz: 1}, long}
	var got pieces
	if err := WriteTraces(&got, traces); err != nil || `{"traces":`+got.String()+"}" != string(Append(nil, traces...)) {
		t.Errorf("error %v, or the text differs", err)
	}
	if got.largest > got.Len()/10 {
		t.Errorf("%d of %d bytes came in one piece", got.largest, got.Len())
	}
}
