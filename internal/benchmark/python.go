package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/matchfield/matchfield/compute/recipe"
)

//go:embed driver.py
var driver string

// python is a running driver.py, which answers a line of JSON with another.
type python struct {
	about   string
	cmd     *exec.Cmd
	input   io.WriteCloser
	answers *json.Decoder
}

// task is a piece of work for the driver to time.
type task struct {
	Work      string        `json:"work"` // classify, fk, scan, obspy or sgemm
	Recipe    recipe.Recipe `json:"recipe"`
	Templates int           `json:"templates"`
	RoundS    float64       `json:"round_s"`
}

func startPython(ctx context.Context, interpreter, baseline string, w *workload) (*python, error) {
	p := &python{cmd: exec.CommandContext(ctx, interpreter, "-B", "-c", driver, baseline)}
	// Settings that pin OpenBLAS to an older processor would flatter Matchfield.
	p.cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	p.cmd.Env = append(p.cmd.Env, "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1", "MKL_NUM_THREADS=1", "VECLIB_MAXIMUM_THREADS=1")
	p.cmd.Stderr = os.Stderr
	var err error
	if p.input, err = p.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	output, err := p.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	p.answers = json.NewDecoder(output)
	if err := p.cmd.Start(); err != nil {
		return nil, err
	}
	var offsets [][2]float64
	for _, sensor := range w.scene.Sensors {
		offsets = append(offsets, [2]float64{sensor.Offset.EastKm, sensor.Offset.NorthKm})
	}
	setting := map[string]any{
		"offsets_km": offsets, "rate_hz": w.scene.RateHz, "axis_s_km": grid.Axis(),
		"hop_s": scanHop.Seconds(), "scan_s": scanLength.Seconds(), "sgemm_size": sgemmSize,
	}
	if err := p.ask(setting, &p.about); err != nil {
		p.stop()
		return nil, err
	}
	return p, nil
}

func (p *python) ask(question, answer any) error {
	err := json.NewEncoder(p.input).Encode(question)
	if err == nil {
		err = p.answers.Decode(answer)
	}
	if err != nil {
		return fmt.Errorf("the Python driver stopped: %w", err)
	}
	return nil
}

func (p *python) stop() {
	_ = p.input.Close()
	_ = p.cmd.Wait() // it has said on stderr what went wrong
}

// baseline returns the timer of a task. It gives NaN if Python cannot do it.
func (b *bench) baseline(t task) timer {
	return func() (float64, error) {
		seconds := math.NaN() // which an answer of null leaves alone
		if b.python == nil {
			return seconds, nil
		}
		t.RoundS = b.round.Seconds()
		err := b.python.ask(t, &seconds)
		return seconds, err
	}
}
