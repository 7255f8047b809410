package cli

import (
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func TestMistakesAreFoundBeforeAnyRequest(t *testing.T) {
	t.Parallel()
	u, requests := scripted(t, func(int, http.ResponseWriter, *http.Request) {})
	u.write("notes/readme.txt", "text")
	for line, want := range map[string]string{
		"clasify":                            "did you mean classify?",
		"array lst":                          "did you mean list?",
		"classify kola":                      "WAVEFORM is missing",
		"classify data/ kola":                "is a path",
		"array delete ..":                    "is a path",
		"array show a b":                     "one argument too many",
		"array list --verbose":               "unknown flag",
		"classify a f --onset soon":          "--onset",
		"classify a f --search-s 2":          "need --onset",
		"classify a f --csv @out.csv":        "needs --onsets",
		"fk a f":                             `"onset" not set`,
		"scan a":                             "--uploads",
		"scan a f --hop-s NaN":               "not a number",
		"scan a f --json --csv -":            "both write",
		"evaluate a --plot @x.pdf":           ".png or .svg",
		"evaluate a --plot @x.png --detach":  "detach",
		"evaluate a --classifiers guesswork": "matched_field",
		"cluster a --linkage ward":           "single, average, complete",
		"cluster a --source=":                "empty",
		"build a --from-recipe default":      "--recipe",
		"detection list a --plot @x.png":     "--scan",
	} {
		u.run(line).exits(exitUsage, want, "--help")
	}
	for line, want := range map[string]string{
		"classify a @absent":      "absent: no such file",
		"classify a @*.mseed":     "no file matches",
		"classify a @notes":       "holds no miniSEED",
		"archive import a @notes": "is a folder",
	} {
		u.run(line).exits(exitBadInput, want)
	}
	if n := requests.Load(); n != 0 {
		t.Errorf("%d requests were sent", n)
	}
}

func TestHelpAndManualKeepUp(t *testing.T) {
	t.Parallel()
	data, err := os.ReadFile("../../../../docs/cli.md")
	must(t, err)
	manual, root := string(data), &cobra.Command{Use: "matchfield"}
	AddCommands(root)
	flagName := regexp.MustCompile(`--([a-z-]+)`)
	visit(root, func(cmd *cobra.Command) {
		if cmd.RunE == nil {
			return
		}
		if usage := strings.TrimPrefix(cmd.Parent().CommandPath()+" "+cmd.Use, "matchfield "); !strings.Contains(manual, "`"+usage+"`") {
			t.Errorf("the manual lacks %q", usage)
		}
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !regexp.MustCompile("`--" + f.Name + "[ `]").MatchString(manual) {
				t.Errorf("the manual lacks --%s of %s", f.Name, cmd.CommandPath())
			}
		})
		examples := regexp.MustCompile(cmd.CommandPath()+`\b.*`).FindAllString(cmd.Example, -1)
		if len(examples) == 0 {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		for _, match := range flagName.FindAllStringSubmatch(strings.Join(examples, " "), -1) {
			if cmd.Flag(match[1]) == nil {
				t.Errorf("an example of %s has the unknown flag %s", cmd.CommandPath(), match[0])
			}
		}
	})
}
