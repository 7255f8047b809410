// Package demo loads a simulation of the Kola mines experiment into a service,
// through its public API alone, and shows what it can then tell.
// Running it again on the same database finds its work done.
package demo

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/simulate"
)

// Concurrency is how many requests Run makes at once.
const Concurrency = 4

const (
	array     = "kola"
	seed      = 1
	mseedType = "application/vnd.fdsn.mseed"
)

// elsewhere is the slowness of a wave from no known source.
var elsewhere = geo.NewSlowness(250, 7)

// Example is a request for the user to try.
type Example struct {
	Source   string // the true one
	Path     string // with its query
	Waveform []byte
}

type demo struct {
	*client.Client
	scene *simulate.Scene
	out   io.Writer
}

// Run loads the experiment and prints the attributions of blasts that are not in it.
func Run(ctx context.Context, c *client.Client, out io.Writer) (example Example, err error) {
	d := demo{Client: c, scene: simulate.Kola(seed), out: out}
	fmt.Fprintf(out, "Loading a SIMULATED Kola experiment: %d blasts at %d mines, on %d sensors.\n", len(d.scene.Catalogue()), len(d.scene.Sources), len(d.scene.Sensors))
	for _, step := range []func(context.Context) error{d.putArray, d.putSources, d.postArrivals, d.putTemplates, d.attribute, d.startJobs} {
		if err := step(ctx); err != nil {
			return example, fmt.Errorf("load the demo: %w", err)
		}
	}
	mine := d.scene.Sources[0]
	blast := d.scene.Blast(mine, mine.Blasts+1)
	example = Example{Source: mine.Name, Path: "/v1/arrays/" + array + "/classify?top=3&onset=" + timeText(blast.Pick)}
	example.Waveform, err = mseed.AppendV2(nil, d.scene.Record(blast)...)
	return example, err
}

// attribute classifies each mine's next blast, then a wave from elsewhere, and saves the answers for review.
func (d demo) attribute(ctx context.Context) error {
	saved, err := client.Read[client.AttributionPage](d.ListAttributions(ctx, array, &client.ListAttributionsParams{Limit: new(1)}))
	if err != nil {
		return err
	}
	fmt.Fprint(d.out, "\nSimulated signals that the service has not seen:\n\n")
	table := tabwriter.NewWriter(d.out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "TRUE SOURCE\tVERDICT\tBEST\tSCORE\tRUNNER-UP\tSCORE")
	row := func(truth string, onset time.Time, traces []wave.Trace) error {
		body, err := mseed.Append(nil, traces...)
		if err != nil {
			return err
		}
		params := &client.ClassifyParams{Onset: new(timeText(onset)), Save: new(len(saved.Items) == 0)}
		c, err := client.Read[client.Classification](d.ClassifyWithBody(ctx, array, params, mseedType, bytes.NewReader(body)))
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "%s\t%s", truth, c.Verdict)
		for _, candidate := range c.Candidates[:min(2, len(c.Candidates))] {
			fmt.Fprintf(table, "\t%s\t%.2f", candidate.Source, candidate.Score)
		}
		_, err = fmt.Fprintln(table)
		return err
	}
	var blast simulate.Blast
	for _, mine := range d.scene.Sources {
		blast = d.scene.Blast(mine, mine.Blasts)
		if err := row(mine.Name, blast.Pick, d.scene.Record(blast)); err != nil {
			return err
		}
	}
	onset := blast.Pick.Add(time.Hour)
	if err := row("(elsewhere)", onset, d.scene.PlaneWave(onset, elsewhere)); err != nil {
		return err
	}
	return table.Flush()
}

func timeText(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }
