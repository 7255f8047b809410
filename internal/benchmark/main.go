// Benchmark times Matchfield beside NumPy and ObsPy in one run, and prints the
// tables of docs/performance.md. Run it from the repository's root:
//
//	go run ./internal/benchmark -baseline DIR
//
// DIR holds baseline.py, the NumPy code to compare with. Without it, or without
// NumPy, Matchfield is timed alone.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"syscall"
	"time"
)

// sections are run in order. Each prints one table.
var sections = []struct {
	name string
	run  func(context.Context, *bench) error
}{
	{"arithmetic", arithmetic},
	{"kernels", kernels},
	{"bank", largeBank},
	{"variants", variants},
	{"http", wholeRequests},
	{"scaling", scaling},
}

// bench is what the sections share.
type bench struct {
	*workload
	python *python // nil if there is no baseline
	rounds int
	round  time.Duration
}

func main() {
	baseline := flag.String("baseline", "../shared/reference", "the `folder` that holds baseline.py")
	interpreter := flag.String("python", "/usr/bin/python3", "the Python that has NumPy and SciPy, and perhaps ObsPy")
	only := flag.String("run", "", "run only the sections that match this `regexp`")
	b := &bench{}
	flag.IntVar(&b.rounds, "rounds", 15, "rounds of each measurement; the median is reported")
	flag.DurationVar(&b.round, "round", 200*time.Millisecond, "the length of a round")
	flag.Parse()
	if err := b.run(*interpreter, *baseline, *only); err != nil {
		fmt.Fprintln(os.Stderr, "benchmark:", err)
		os.Exit(1)
	}
}

func (b *bench) run(interpreter, baseline, only string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	wanted, err := regexp.Compile(only)
	if err != nil {
		return fmt.Errorf("-run: %w", err)
	}
	if b.rounds < 1 {
		return fmt.Errorf("-rounds is %d; give at least 1", b.rounds)
	}
	b.workload = newWorkload()
	fmt.Printf("%s, %s/%s, %d cores\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	if b.python, err = startPython(ctx, interpreter, baseline, b.workload); err != nil {
		fmt.Println("No baseline:", err)
	} else {
		defer b.python.stop()
		fmt.Println(b.python.about)
	}
	for _, s := range sections {
		if wanted.MatchString(s.name) {
			if err := s.run(ctx, b); err != nil {
				return fmt.Errorf("%s: %w", s.name, err)
			}
		}
	}
	return nil
}
