package scan

import (
	"context"
	"maps"
	"slices"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

// registry is a bank with its verdict's limits, as the service would hold them.
type registry struct {
	bank   *bank.Bank
	limits detect.Limits
}

// learn makes a template of each source's arrivals, whose waveforms record gives.
func learn(ctx context.Context, plan *spectral.Plan, arrivals []sequence.Arrival, record func(i int) []wave.Trace) (registry, error) {
	members := map[string][]field.Member{}
	for i, a := range arrivals {
		o, _, err := plan.Observe(record(i), a.Onset)
		if err != nil {
			return registry{}, err
		}
		members[a.Source] = append(members[a.Source], field.Member{Observation: o, Weight: 1})
	}
	var entries []bank.Entry
	var summaries []verdict.Summary
	for _, source := range slices.Sorted(maps.Keys(members)) {
		template, summary, err := build(ctx, plan, members[source])
		if err != nil {
			return registry{}, err
		}
		entries = append(entries, bank.Entry{Name: source, Source: source, Template: template, Info: summary})
		summaries = append(summaries, summary)
	}
	b, err := bank.New(plan).With(entries...)
	summary := func(m *bank.Member) verdict.Summary { return m.Info.(verdict.Summary) }
	return registry{b, detect.Limits{Judge: verdict.NewJudge(plan, summaries), Summary: summary}}, err
}

func build(ctx context.Context, plan *spectral.Plan, members []field.Member) (*field.Template, verdict.Summary, error) {
	ensemble, err := field.NewEnsemble(members, plan.Recipe().MinSNR)
	if err != nil {
		return nil, verdict.Summary{}, err
	}
	template, err := ensemble.Template(1)
	if err != nil {
		return nil, verdict.Summary{}, err
	}
	values, err := verdict.LeaveOneOut(ctx, plan, members, 1)
	return template, verdict.Summarize(plan, values, 1), err
}

// scan returns the triggers in traces, chunk by chunk as the service's jobs find them.
func (r registry) scan(ctx context.Context, traces []wave.Trace, o detect.Options) ([]detect.Trigger, error) {
	d, err := detect.New(r.bank, r.limits, o)
	if err != nil {
		return nil, err
	}
	var triggers []detect.Trigger
	for _, chunk := range d.Chunks(wave.Extent(traces), traces[0].SampleRateHz) {
		result, err := d.Scan(ctx, chunk, wave.Cut(traces, d.Needs(chunk)))
		if err != nil {
			return nil, err
		}
		triggers = append(triggers, result.Triggers...)
	}
	return triggers, nil
}
