package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"
)

const variableAnnotation = "variable"

// withVariables lets each of the flags be set by a MATCHFIELD_* variable too.
func withVariables(flags *pflag.FlagSet) *pflag.FlagSet {
	flags.VisitAll(func(f *pflag.Flag) {
		name := "MATCHFIELD_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
		f.Annotations = map[string][]string{variableAnnotation: {name}}
	})
	return flags
}

// applyEnvironment sets the flags that were not given from their variables. They still count as not given.
func applyEnvironment(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(f *pflag.Flag) {
		for _, name := range f.Annotations[variableAnnotation] {
			if text := os.Getenv(name); text != "" && !f.Changed {
				if cause := f.Value.Set(text); cause != nil {
					err = errors.Join(err, fmt.Errorf("%s: %w", name, cause))
				}
			}
		}
	})
	return err
}
