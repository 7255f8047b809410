package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/matchfield/matchfield/formats/timetext"
)

// flags adds flags to a command. Most set an optional field of a request and leave
// it nil unless given, so that the defaults are the service's alone. A flag is named
// as its field is, with hyphens.
type flags struct{ cmd *cobra.Command }

func optional[T any](f flags, field **T, name, usage string, parse func(string) (T, error)) {
	f.cmd.Flags().Func(name, usage, func(text string) error {
		v, err := parse(text)
		*field = &v
		return err
	})
	f.completeByPlaceholder(name)
}

// completeByPlaceholder offers the service's names for a flag whose usage has a placeholder such as `RECIPE`.
func (f flags) completeByPlaceholder(name string) {
	placeholder, _ := pflag.UnquoteUsage(f.cmd.Flag(name))
	f.complete(name, func(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		return complete(cmd, placeholder, args, typed)
	})
}

func (f flags) complete(name string, with cobra.CompletionFunc) {
	cobra.CheckErr(f.cmd.RegisterFlagCompletionFunc(name, with))
}

func (f flags) text(field **string, name, usage string) {
	optional(f, field, name, usage, func(text string) (string, error) {
		if text == "" { // most likely an unset variable, which must not widen a filter
			return "", errors.New("it is empty")
		}
		return text, nil
	})
}

// list takes values separated by commas, or the flag several times.
func (f flags) list(field **string, name, usage string) {
	optional(f, field, name, usage+"; repeatable", func(text string) (string, error) {
		if *field != nil {
			text = **field + "," + text
		}
		return text, nil
	})
}

func (f flags) number(field **float64, name, usage string) {
	optional(f, field, name, usage, func(text string) (float64, error) {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return 0, errors.New("it is not a number")
		}
		return v, nil
	})
}

func (f flags) integer(field **int, name, usage string) {
	optional(f, field, name, usage, func(text string) (int, error) {
		v, err := strconv.Atoi(text)
		if err != nil {
			return 0, errors.New("it is not a whole number")
		}
		return v, nil
	})
}

// time takes any spelling of a time, and passes it on as RFC 3339.
func (f flags) time(field **string, name, usage string) {
	optional(f, field, name, usage, func(text string) (string, error) {
		t, err := timetext.Parse(text)
		return t.Format(time.RFC3339Nano), err
	})
}

// toggle is a boolean that tells "false" from "not given".
func (f flags) toggle(field **bool, name, usage string) {
	f.cmd.Flags().BoolFunc(name, usage, func(text string) error {
		v, err := strconv.ParseBool(text)
		*field = &v
		return err
	})
}

func (f flags) recipe(field **string) {
	f.text(field, "recipe", "the `RECIPE` to use (default \""+defaultRecipe+"\")")
}

func (f flags) span(from, to **string) {
	f.time(from, "from", "only from this `TIME` on")
	f.time(to, "to", "only before this `TIME`")
}

func (f flags) skipDamaged(field **bool) {
	f.toggle(field, "skip-damaged", "leave a gap, and warn, where a miniSEED record is damaged")
}

func choice[T ~string](f flags, field **T, name, usage string, choices ...string) {
	all := strings.Join(choices, ", ")
	f.cmd.Flags().Func(name, usage+": "+all, func(text string) error {
		if !slices.Contains(choices, text) {
			return fmt.Errorf("use one of %s", all)
		}
		*field = new(T(text))
		return nil
	})
	f.complete(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// placeholders returns the words of a command's Use after its name: ARRAY is one
// argument, [ARRAY] is optional, and FILE... is one or more.
func placeholders(cmd *cobra.Command) []string { return strings.Fields(cmd.Use)[1:] }

func checkArguments(cmd *cobra.Command, args []string) error {
	words := placeholders(cmd)
	usage := cmd.Parent().CommandPath() + " " + cmd.Use
	switch {
	case slices.Contains(args, ""):
		return fmt.Errorf("an argument is empty in: %s", usage)
	case len(args) < len(words) && words[len(args)][0] != '[':
		return fmt.Errorf("%s is missing from: %s", strings.Trim(words[len(args)], "."), usage)
	case len(args) > len(words) && !strings.Contains(cmd.Use, "..."):
		return fmt.Errorf("%q is one argument too many for: %s", args[len(words)], usage)
	}
	for i, arg := range args {
		// As part of a URL's path, "." or ".." would name something else.
		if word := placeholderAt(cmd, i); namesOf[word] != nil && (arg[0] == '.' || strings.Contains(arg, "/")) {
			return fmt.Errorf("%q is a path, not a name, so it cannot be the %s of: %s", arg, word, usage)
		}
	}
	return nil
}

// placeholderAt returns the bare placeholder of argument i, or "" if there can be none.
func placeholderAt(cmd *cobra.Command, i int) string {
	words := placeholders(cmd)
	if strings.Contains(cmd.Use, "...") {
		i = min(i, len(words)-1)
	}
	if i >= len(words) {
		return ""
	}
	return strings.Trim(words[i], "[].")
}

// optionalArgument returns argument i, or "" if there is none.
func optionalArgument(args []string, i int) string {
	if i < len(args) {
		return args[i]
	}
	return ""
}
