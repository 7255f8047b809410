// Package verdict decides whether the source that scores best is the source of
// an event, or only the least bad of those known.
//
// Two pieces of evidence are weighed: the score, and the offset of the
// relative-FK peak. Each is compared with what the template's own members gave
// when left out in turn (LeaveOneOut), pooled with the array's other templates
// so that a template of one or two members has limits too (NewJudge).
// The recipe's MissRate is the share of a source's events that the limits are
// set to refuse.
//
// [Judge.Rank] chooses the template to judge from a bank's scores, allowing for
// those that know few of the sensors or bands.
package verdict
