// Package bank scores windows against many templates at once.
//
// A [Bank] holds the steering vectors of one [spectral.Plan] in float32, laid
// out for vector arithmetic. It gives the scores that [field.Template.Score]
// defines, to within 1e-4, for one window ([Bank.Scores]), for the best window
// in a span ([Bank.Search]) or for sliding windows ([Bank.Statistic]).
// Offsets are removed and samples scaled in float64, so precision does not
// depend on their size.
//
// A bank never changes. [Bank.With] and [Bank.Without] return a new one that
// shares nearly all its memory with the old, so readers need no lock.
package bank
