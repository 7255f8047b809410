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
)

// sgemmSize is the side of the square matrices on which BLAS shows its best rate.
const sgemmSize = 1024

var kernelLine = regexp.MustCompile(`(?m)^BenchmarkKernel/(\w+)/(\S+)\s.*\s([\d.]+) GFLOP/s`)

// kernels prints each kernel's rate in each instruction set. The kernels are
// internal to compute, so their own Go benchmark measures them.
func kernels(ctx context.Context, b *bench) error {
	cmd := exec.CommandContext(ctx, "go", "test", "-run=^$", "-bench=^BenchmarkKernel$", "-cpu=1",
		"-benchtime="+(b.round/4).String(), "-count="+strconv.Itoa(b.rounds), "github.com/matchfield/matchfield/compute/internal/kernel")
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return fmt.Errorf("go test: %w: %s", err, output)
	}
	var names, sets []string
	rates := map[[2]string]float64{}
	for _, match := range kernelLine.FindAllStringSubmatch(string(output), -1) {
		name, set := match[1], match[2]
		rate, err := strconv.ParseFloat(match[3], 64)
		if err != nil {
			return err
		}
		names, sets = appendNew(names, name), appendNew(sets, set)
		rates[[2]string{name, set}] = max(rate, rates[[2]string{name, set}])
	}

	seconds, err := b.best(b.baseline(task{Work: "sgemm"}))
	if err != nil {
		return err
	}
	sgemm, title := 2*sgemmSize*sgemmSize*sgemmSize/seconds[0]/1e9, "kernel, GFLOP/s"
	if !math.IsNaN(sgemm) {
		title += fmt.Sprintf(" (share of sgemm's %.0f)", sgemm)
	}
	header(append([]string{title}, sets...)...)
	for _, name := range names {
		cells := []string{name}
		for _, set := range sets {
			rate := rates[[2]string{name, set}]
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
