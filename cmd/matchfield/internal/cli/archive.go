package cli

import (
	"net/http"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
)

func newArchive() *cobra.Command {
	return parent("archive", "Export and import an array's whole registry", newArchiveExport(), newArchiveImport())
}

func newArchiveExport() *cobra.Command {
	cmd, f := command(&cobra.Command{
		Use:   "export ARRAY FILE",
		Short: "Write an array's whole registry to a file",
		Long: `Write an array's sensors, recipes, sources, arrivals, templates and history to a
gzipped tar FILE, which appears only once it is whole. - is standard output.`,
		Example: "  matchfield archive export arces arces.tar.gz",
	}, func(c *call, args []string) error {
		if args[1] == "-" && isTerminal(c.cmd.OutOrStdout()) {
			return exitUsage.errorf("an archive is not for a terminal; name a file, or redirect the output")
		}
		return c.writeFile(args[1], c.download(func() (*http.Response, error) { return c.api.ExportArchive(c.ctx, args[0]) }))
	})
	f.force()
	return cmd
}

func newArchiveImport() *cobra.Command {
	cmd, _ := command(&cobra.Command{
		Use:     "import ARRAY FILE",
		Short:   "Create an array from an archive",
		Long:    "Create an array from an archive. All of it is stored, or none. The name must be free.",
		Example: "  matchfield archive import arces arces.tar.gz --server https://matchfield.example.org",
	}, func(c *call, args []string) error {
		file, err := c.input(args[1])
		if err != nil {
			return err
		}
		contentType, body := c.body(file)
		a, err := read[client.ArchiveSummary](c.api.ImportArchiveWithBody(c.ctx, args[0], contentType, body))
		if err != nil {
			return err
		}
		return show(c, a, func(r client.ArchiveSummary) {
			c.warn(r.Warnings)
			c.say("Created array %s: %s, %s, %s, %s in %s, %s.", r.Array, count(r.Recipes, "recipe"), count(r.Sources, "source"),
				count(r.Arrivals, "arrival"), count(r.Templates, "template"), count(r.Versions, "version"), count(r.Attributions, "saved attribution"))
		})
	})
	return cmd
}
