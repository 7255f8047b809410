// Package queue runs long work as durable jobs, shared by every instance on a
// database.
//
// A job is a row of the jobs table. Its work is one or more steps, each a River
// job: a single step for a kind registered with [Handle]; a plan, the parts and
// a finish for one registered with [HandleParts].
//
// A step may run more than once, after a crash, a stop or an error, so what a
// handler writes must be safe to repeat. Its outcome is recorded exactly once:
// in one transaction with the completion of its River job, and only if that job
// has not been given to another worker meanwhile.
//
// Each working instance holds a session advisory lock, which Postgres drops when
// the process dies. Steps whose owner holds no lock are queued again. Time alone
// never takes a step from its worker.
package queue
