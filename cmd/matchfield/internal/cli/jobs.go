package cli

import (
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
)

func newJob() *cobra.Command {
	return parent("job", "List, show, wait for, cancel and delete jobs", newJobList(), newJobShow(), newJobWait(), newJobCancel(),
		newDelete("delete JOB", "Delete a finished job and what it found", "  matchfield job delete $job",
			func(c *call, args []string) (*http.Response, error) { return c.api.DeleteJob(c.ctx, args[0]) }))
}

func newJobList() *cobra.Command {
	var p client.ListJobsParams
	var most uint
	cmd, f := command(&cobra.Command{
		Use:     "list [ARRAY]",
		Short:   "List jobs, newest first",
		Example: "  matchfield job list\n  matchfield job list arces --kind scan --state running",
	}, func(c *call, args []string) error {
		return showList(c, int(most), c.jobs(optionalArgument(args, 0), p), jobSheet, "There are no such jobs.")
	})
	f.text(&p.Kind, "kind", "only jobs of this `KIND`, such as scan or evaluation")
	choice(f, &p.State, "state", "only jobs in this `STATE`", "queued", "running", "succeeded", "failed", "cancelled")
	cmd.Flags().UintVar(&most, "limit", 50, "list at most `N` jobs; 0 lists all")
	return cmd
}

func jobSheet(jobs []client.Job) *sheet {
	s := newSheet("JOB, ARRAY, KIND, STATE, DONE, CREATED, BY")
	for _, j := range jobs {
		s.add(j.ID, j.Array, j.Kind, j.State, fixed(100*j.Progress, 0)+"%", j.CreatedAt.Format(time.RFC3339), j.CreatedBy)
	}
	return s
}

func newJobShow() *cobra.Command {
	cmd, _ := command(&cobra.Command{
		Use:     "show JOB",
		Short:   "Show a job's state, without waiting",
		Example: "  matchfield job show $job --json | jq .progress",
	}, func(c *call, args []string) error { return showRow(c, jobSheet)(c.api.GetJob(c.ctx, args[0])) })
	return cmd
}

func newJobWait() *cobra.Command {
	cmd, f := command(&cobra.Command{
		Use:   "wait JOB",
		Short: "Wait for a job to finish, and show its result",
		Long: `Wait for a job to finish, and show its result as the command that started it
would have. Ctrl-C cancels the job.`,
		Example: "  job=$(matchfield evaluate arces --detach)\n  matchfield job wait $job --plot confusion.png",
	}, func(c *call, args []string) error { return c.follow(c.api.GetJob(c.lingering(), args[0])) })
	f.plot("an evaluation or a scan")
	f.detectionFiles()
	f.recommended()
	return cmd
}

func newJobCancel() *cobra.Command {
	cmd, _ := command(&cobra.Command{
		Use:     "cancel JOB",
		Short:   "Cancel a job",
		Example: "  matchfield job cancel $job",
	}, func(c *call, args []string) error {
		return showRow(c, jobSheet)(c.api.CancelJob(c.ctx, args[0]))
	})
	return cmd
}
