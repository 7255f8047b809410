package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"time"
)

// sgemmSize is the side of the square matrices on which BLAS shows its best rate.
const sgemmSize = 512

var kernelLine = regexp.MustCompile(`(?m)^BenchmarkKernel/(\w+)/(\S+)\s.*\s([\d.]+) GFLOP/s`)

// kernelRates holds the best rate seen of each kernel in each instruction set.
type kernelRates struct {
	names, sets []string
	gflops      map[[2]string]float64
}

// measure runs one round. The kernels are internal to compute, so their own Go benchmark times them.
func (k *kernelRates) measure(ctx context.Context, each time.Duration) error {
	cmd := exec.CommandContext(ctx, "go", "test", "-run=^$", "-bench=^BenchmarkKernel$", "-cpu=1", "-count=5",
		"-benchtime="+(each/5).String(), "github.com/matchfield/matchfield/compute/internal/kernel")
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return fmt.Errorf("go test: %w: %s", err, output)
	}
	for _, match := range kernelLine.FindAllStringSubmatch(string(output), -1) {
		key := [2]string{match[1], match[2]}
		rate, err := strconv.ParseFloat(match[3], 64)
		if err != nil {
			return err
		}
		k.names, k.sets, k.gflops[key] = appendNew(k.names, key[0]), appendNew(k.sets, key[1]), max(rate, k.gflops[key])
	}
	return nil
}

// kernels prints the kernels' rates as shares of sgemm's.
func kernels(ctx context.Context, b *bench) error {
	k := kernelRates{gflops: map[[2]string]float64{}}
	rounds, err := b.takeTurns(b.baseline(task{Work: "sgemm"}), func() (float64, error) { return 0, k.measure(ctx, b.round/4) })
	if err != nil {
		return err
	}
	sgemm, title := 2*sgemmSize*sgemmSize*sgemmSize/slices.Min(rounds[0])/1e9, "kernel, peak GFLOP/s"
	if !math.IsNaN(sgemm) {
		title += fmt.Sprintf(" (share of sgemm's %.0f)", sgemm)
	}
	header(append([]string{title}, k.sets...)...)
	for _, name := range k.names {
		cells := []string{name}
		for _, set := range k.sets {
			rate := k.gflops[[2]string{name, set}]
			cell := significant(rate)
			if !math.IsNaN(sgemm) {
				cell += fmt.Sprintf(" (%.0f%%)", 100*rate/sgemm)
			}
			cells = append(cells, cell)
		}
		row(cells...)
	}
	return nil
}

func appendNew(list []string, s string) []string {
	if slices.Contains(list, s) {
		return list
	}
	return append(list, s)
}
