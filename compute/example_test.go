package compute_test

import (
	"context"
	"fmt"
	"log"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/spectral"
)

// Learn a template for each of two sources, and attribute an arrival that neither has seen.
func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	s := newSetup() // simulated: sources a and b take turns
	traces := s.record()
	plan, err := spectral.NewPlan(s.recipe, s.sensors)
	check(err)

	members := map[string][]field.Member{}
	for i := range 4 {
		o, _, err := plan.Observe(traces, onset(i))
		check(err)
		members[source(i)] = append(members[source(i)], field.Member{Observation: o, Weight: 1})
	}
	templates := bank.New(plan)
	for name, own := range members {
		ensemble, err := field.NewEnsemble(own, s.recipe.MinSNR)
		check(err)
		template, err := ensemble.Template(1)
		check(err)
		templates, err = templates.With(bank.Entry{Name: name, Source: name, Template: template})
		check(err)
	}

	o, _, err := plan.Observe(traces, onset(5))
	check(err)
	scores, err := templates.Scores(context.Background(), o)
	check(err)
	for _, m := range templates.Rank(scores, 2) {
		fmt.Printf("%s %.1f\n", m.Source, m.Score)
	}
	// Output:
	// b 1.0
	// a 0.1
}
