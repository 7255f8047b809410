package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/cmd/matchfield/internal/figure"
)

// outputFlags are all the flags that name a file to write.
var outputFlags = []string{"plot", "csv", "quakeml", "recommended"}

// output adds one of outputFlags, and --force with the first.
func (f flags) output(name, usage string, extensions ...string) {
	set := f.cmd.Flags()
	set.String(name, "", usage)
	cobra.CheckErr(f.cmd.MarkFlagFilename(name, extensions...))
	if set.Lookup("force") == nil {
		f.force()
	}
}

func (f flags) force() { f.cmd.Flags().Bool("force", false, "replace output files that exist") }

func (f flags) plot(what string) {
	f.output("plot", "draw "+what+" in a .png or .svg `FILE`", "png", "svg")
}

// checkOutputs finds what would stop the output flags' files being written, before any long work.
func (c *call) checkOutputs() error {
	used := map[string]string{}
	if c.json {
		used["-"] = "json"
	}
	for _, flag := range outputFlags {
		name := c.flag(flag)
		if name == "" {
			continue
		}
		if other := used[filepath.Clean(name)]; other != "" {
			return exitUsage.errorf("--%s and --%s would both write to %q", other, flag, name)
		}
		used[filepath.Clean(name)] = flag
		if _, err := plotFormat(name); flag == "plot" && err != nil {
			return err
		}
		if name == "-" {
			c.json, c.out = false, bufio.NewWriter(io.Discard) // the file takes the place of the table
		} else if err := c.checkWritable(name); err != nil {
			return err
		}
	}
	return nil
}

func (c *call) checkWritable(name string) error {
	draft, _, err := c.createDraft(name)
	if err != nil {
		return err
	}
	return errors.Join(draft.Close(), os.Remove(draft.Name()))
}

// createDraft creates a hidden file beside the target, which is where name or its link leads.
func (c *call) createDraft(name string) (draft *os.File, target string, err error) {
	target = name
	if info, err := os.Stat(name); err == nil {
		if !info.Mode().IsRegular() {
			return nil, "", exitConflict.errorf("%s is not a plain file; name a file, or - for standard output", name)
		} else if c.flag("force") != "true" {
			return nil, "", errExists(name)
		} else if target, err = filepath.EvalSymlinks(name); err != nil {
			return nil, "", err
		}
	}
	// Not os.CreateTemp, whose files only their owner can read.
	draft, err = os.OpenFile(filepath.Join(filepath.Dir(target), ".matchfield-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("cannot write %s: %w", name, e.Err)
	}
	return draft, target, err
}

func errExists(name string) error {
	return exitConflict.errorf("%s exists; choose another name, or give --force to replace it", name)
}

// writeFile gives a file its name only once it is whole and on disk. The name "-" is standard output.
func (c *call) writeFile(name string, write func(io.Writer) error) error {
	if name == "-" {
		return c.writeStandardOutput(write)
	}
	draft, target, err := c.createDraft(name)
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	if old, err := os.Stat(target); err == nil {
		_ = draft.Chmod(old.Mode().Perm()) // where the file system has modes
	}
	if err := cmp.Or(write(draft), draft.Sync(), draft.Close()); err != nil {
		return fmt.Errorf("%s was not written: %w", name, err)
	}
	// A link, unlike a rename, fails if the name has been taken meanwhile. Not every file system has links.
	force := c.flag("force") == "true"
	if force || os.Link(draft.Name(), target) != nil {
		if _, err := os.Lstat(target); err == nil && !force {
			return errExists(name)
		}
		if err := os.Rename(draft.Name(), target); err != nil {
			return err
		}
	}
	c.note("Wrote %s.", name)
	return nil
}

func (c *call) writeStandardOutput(write func(io.Writer) error) error {
	c.bar.close()
	out := c.cmd.OutOrStdout()
	if !isTerminal(out) {
		return write(out)
	}
	var text bytes.Buffer
	err := write(&text)
	if err == nil {
		_, err = io.WriteString(out, cleanLines(text.String()))
	}
	return err
}

// download returns a function that writes a response's body.
func (c *call) download(fetch func() (*http.Response, error)) func(io.Writer) error {
	return func(w io.Writer) error {
		response, err := fetch()
		if err != nil || response.StatusCode != http.StatusOK {
			return cmp.Or(check(response, err), errors.New("the service sent no file"))
		}
		defer response.Body.Close()
		bar := c.startProgress("Receiving", unknownTotal, progressbar.OptionShowBytes(true))
		defer bar.close()
		if _, err = io.Copy(io.MultiWriter(w, &meter{bar: bar}), response.Body); errors.Is(err, io.ErrUnexpectedEOF) {
			return exitUnavailable.errorf("the download was cut off; try again")
		}
		return err
	}
}

func plotFormat(name string) (figure.Format, error) {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".png":
		return figure.PNG, nil
	case ".svg":
		return figure.SVG, nil
	}
	return 0, exitUsage.errorf("--plot takes a file whose name ends in .png or .svg, not %q", name)
}

// writePlot draws a figure, if --plot was given.
func (c *call) writePlot(draw func() (*figure.Figure, error)) error {
	name := c.flag("plot")
	if name == "" {
		return nil
	}
	format, err := plotFormat(name)
	if err != nil {
		return err
	}
	return c.writeFile(name, func(w io.Writer) error {
		f, err := draw()
		if err != nil {
			return err
		}
		return f.Write(w, format)
	})
}
