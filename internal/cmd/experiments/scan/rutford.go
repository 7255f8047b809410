package scan

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

const (
	rutfordHopS       = 0.008
	rutfordToleranceS = 0.06
)

func rutfordTime(minute, second int) time.Time {
	return time.Date(2020, 1, 1, 1, minute, second, 0, time.UTC)
}

// rutfordResult is a scan of real icequakes with templates from earlier ones.
type rutfordResult struct {
	templates        int
	known, strangers tally // listed events of families with a template, and without
	unlisted         census
	shifted          census // with each sensor on a clock of its own, so that every trigger is false
}

// rutford learns from the listed events before span, and scans span.
func rutford(ctx context.Context, data string, span wave.Span) (r rutfordResult, err error) {
	plan, record, err := readRutford(data)
	if err != nil {
		return r, err
	}
	earlier, later := partition(record.Arrivals, func(a sequence.Arrival) bool { return a.Onset.Before(span.From) })
	later, _ = partition(later, func(a sequence.Arrival) bool { return a.Onset.Before(span.To) })
	reg, err := learn(ctx, plan, earlier, func(int) []wave.Trace { return record.Traces })
	if err != nil {
		return r, err
	}
	r.templates = reg.bank.Len()
	traces, options := wave.Cut(record.Traces, span), detect.Options{HopS: rutfordHopS}
	triggers, err := reg.scan(ctx, traces, options)
	if err != nil {
		return r, err
	}
	known, strangers := partition(later, func(a sequence.Arrival) bool { return reg.bank.Member(a.Source) != nil })
	r.unlisted.add(r.strangers.add(strangers, r.known.add(known, triggers, rutfordToleranceS), rutfordToleranceS))

	triggers, err = reg.scan(ctx, rotate(traces), options)
	r.shifted.add(triggers)
	return r, err
}

// rotate shifts each trace by a different several seconds, round its ends so that none of the span is lost.
func rotate(traces []wave.Trace) []wave.Trace {
	rotated := slices.Clone(traces)
	for i, t := range traces {
		by := int((3.1*float64(i)+0.07*float64(i*i))*t.SampleRateHz) % len(t.Samples)
		rotated[i].Samples = slices.Concat(t.Samples[by:], t.Samples[:by])
	}
	return rotated
}

func printRutford(ctx context.Context, w io.Writer, s Setup) error {
	return printRutfordSpan(ctx, w, s, wave.Span{From: rutfordTime(15, 0), To: rutfordTime(30, 0)})
}

// printRehearsal stays within the half of the data that printRutford learns from. Defaults are chosen here.
func printRehearsal(ctx context.Context, w io.Writer, s Setup) error {
	return printRutfordSpan(ctx, w, s, wave.Span{From: rutfordTime(7, 30), To: rutfordTime(15, 0)})
}

func printRutfordSpan(ctx context.Context, w io.Writer, s Setup, span wave.Span) error {
	r, err := rutford(ctx, s.Data, span)
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "Rutford (real data, model-labelled events), %s to %s, with %d templates from before\n",
		span.From.Format(time.TimeOnly), span.To.Format(time.TimeOnly), r.templates)
	r.known.print(w)
	fmt.Fprintf(w, "events of other families attributed\t%d of %d\n", r.strangers.wrong, r.strangers.arrivals)
	fmt.Fprintf(w, "unlisted\t%v\nsensors shifted\t%v\n", r.unlisted, r.shifted)
	return nil
}
