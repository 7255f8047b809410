package bank

import (
	"context"
	"errors"
	"slices"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/parallel"
	"github.com/matchfield/matchfield/compute/recipe"
)

// blocksAtOnce blocks make one item of work: enough to stream well from
// memory, and few enough to share out evenly and to cancel promptly.
const blocksAtOnce = 16

var errOtherPlan = errors.New("the observation was not made under the bank's plan")

// Scores returns each member's score under the recipe's statistic, in the order of [Bank.Members].
// The observation must come from the bank's plan.
func (b *Bank) Scores(ctx context.Context, o *field.Observation) ([]float64, error) {
	if b.recipe.Statistic != recipe.Likelihood {
		return b.Powers(ctx, o)
	}
	if !b.fits(o) {
		return nil, errOtherPlan
	}
	return b.likelihoods(ctx, o)
}

// Powers is [Bank.Scores], except that under the likelihood it gives the
// vectors' band_mean. So it always lies in [0, 1] and compares with FK power.
func (b *Bank) Powers(ctx context.Context, o *field.Observation) ([]float64, error) {
	if !b.fits(o) {
		return nil, errOtherPlan
	}
	scores := make([]float64, len(b.members))
	items := (len(b.blocks) + blocksAtOnce - 1) / blocksAtOnce
	frames := make(chan *frame, items+1)
	err := parallel.For(ctx, items, parallel.Workers(b.windowFlops()), func() func(int) {
		f := b.takeFrame()
		frames <- f
		f.load(o)
		return func(item int) {
			for i := item * blocksAtOnce; i < min((item+1)*blocksAtOnce, len(b.blocks)); i++ {
				f.view.set(b.blocks[i], f.live)
				row := f.score(&f.view)
				for lane := range b.blocks[i].members {
					scores[b.starts[i]+lane] = float64(min(row[lane], 1))
				}
			}
		}
	})
	for len(frames) > 0 {
		(<-frames).release()
	}
	if err != nil {
		return nil, err
	}
	return scores, nil
}

func (b *Bank) fits(o *field.Observation) bool {
	s := o.Snapshots
	return s.Bands == b.bands && s.Count == b.snapshots && s.Sensors == b.sensors && slices.Equal(o.SensorIDs, b.plan.SensorIDs())
}
