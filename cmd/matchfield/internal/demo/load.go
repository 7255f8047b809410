package demo

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"

	"golang.org/x/sync/errgroup"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/simulate"
)

// description also marks the array as the demo's own.
const description = "Simulated: 17 sensors laid out like ARCES, watching ten Kola mines."

func (d demo) putArray(ctx context.Context) error {
	existing, err := client.Read[client.Array](d.GetArray(ctx, array))
	if err == nil && existing.Description != description {
		return fmt.Errorf("this database has an array %q that is not the demo's; give the demo a --data-dir of its own", array)
	} else if err != nil && !notFound(err) {
		return err
	}
	in := client.ArrayInput{Description: description}
	for _, s := range d.scene.Sensors {
		in.Sensors = append(in.Sensors, client.SensorInput{ID: s.ID, Latitude: &s.Position.LatitudeDeg, Longitude: &s.Position.LongitudeDeg})
	}
	if _, err := client.Read[client.Array](d.PutArray(ctx, array, nil, in)); err != nil {
		return err
	}
	r := d.scene.Recipe
	_, err = client.Read[client.Recipe](d.PutRecipe(ctx, array, "default", client.RecipeInput{
		Estimator: new(client.Estimator(r.Estimator)), Statistic: new(client.Statistic(r.Statistic)),
		WindowS: &r.WindowS, LeadS: &r.LeadS, MinHz: &r.MinHz, MaxHz: &r.MaxHz, StepHz: &r.StepHz, MinSNR: &r.MinSNR,
	}))
	return err
}

func notFound(err error) bool {
	problem, ok := errors.AsType[*client.Problem](err)
	return ok && problem.Status == http.StatusNotFound
}

// putSources leaves alone the sources that exist, since other arrays may share them.
func (d demo) putSources(ctx context.Context) error {
	for _, mine := range d.scene.Sources {
		_, err := client.Read[client.Source](d.GetSource(ctx, mine.Name))
		if notFound(err) {
			_, err = client.Read[client.Source](d.PutSource(ctx, mine.Name, client.SourceInput{
				Description: "Simulated mine in the " + mine.District + " district.",
				Latitude:    &mine.Location.LatitudeDeg, Longitude: &mine.Location.LongitudeDeg,
			}))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (d demo) postArrivals(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(Concurrency)
	for _, blast := range d.scene.Catalogue() {
		group.Go(func() error {
			body, err := mseed.Append(nil, d.scene.Record(blast)...)
			if err != nil {
				return err
			}
			params := &client.CreateArrivalParams{Onset: timeText(blast.Pick), Source: &blast.Source, Phase: new(simulate.KolaPhase)}
			_, err = client.Read[client.Arrival](d.CreateArrivalWithBody(ctx, array, params, mseedType, bytes.NewReader(body)))
			return err
		})
	}
	return group.Wait()
}

// putTemplates builds each mine's template twice, to give it a history: from one blast, then from all.
// It leaves those that exist as the user has made them.
func (d demo) putTemplates(ctx context.Context) error {
	for _, mine := range d.scene.Sources {
		if _, err := client.Read[client.Template](d.GetTemplate(ctx, array, mine.Name)); err == nil {
			continue
		}
		first, err := client.Read[client.ArrivalPage](d.ListArrivals(ctx, array, &client.ListArrivalsParams{Source: &mine.Name, Limit: new(1)}))
		if err != nil {
			return err
		}
		for _, a := range first.Items {
			// A blast too weak to stand alone is refused, which costs only the history.
			_, _ = client.Read[client.Template](d.PutTemplate(ctx, array, mine.Name, nil, client.TemplateInput{Source: mine.Name, Arrivals: []string{a.ID}}))
		}
		if _, err := client.Read[client.Template](d.PutTemplate(ctx, array, mine.Name, nil, client.TemplateInput{Source: mine.Name})); err != nil {
			return err
		}
	}
	return nil
}
