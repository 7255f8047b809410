package cli

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/formats/sac"
)

// input is a file that can be read more than once.
type input struct {
	name  string // as the user knows it
	path  string
	bytes int64
}

func (in input) fail(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	return exitBadInput.errorf("%s: %w", in.name, err)
}

// input finds one file. Standard input ("-") and pipes are copied to a
// temporary file, since a request may have to be sent again.
func (c *call) input(name string) (input, error) {
	in := input{name: name, path: name}
	if name == "-" {
		return c.spool(input{name: "standard input"}, c.cmd.InOrStdin())
	}
	info, err := os.Stat(name)
	switch {
	case err != nil:
		return in, in.fail(err)
	case info.IsDir():
		return in, in.fail(errors.New("is a folder, where a file is needed"))
	case info.Mode().IsRegular():
		in.bytes = info.Size()
		return in, nil
	}
	pipe, err := os.Open(name)
	if err != nil {
		return in, in.fail(err)
	}
	defer pipe.Close()
	return c.spool(in, pipe)
}

func (c *call) spool(in input, from io.Reader) (input, error) {
	f, err := os.CreateTemp("", "matchfield-")
	if err != nil {
		return in, err
	}
	c.cleanups = append(c.cleanups, func() { f.Close(); os.Remove(f.Name()) })
	in.path = f.Name()
	copied := make(chan error, 1)
	var size int64
	go func() { // apart, because Ctrl-C does not end a read of a terminal or pipe
		var err error
		size, err = io.Copy(f, from)
		copied <- err
	}()
	select {
	case <-c.ctx.Done():
		return in, c.ctx.Err()
	case err = <-copied:
		in.bytes = size
		return in, err
	}
}

// readFile returns a small file whole, gunzipped.
func (c *call) readFile(name string) ([]byte, error) {
	const most = 256 << 20
	in, err := c.input(name)
	if err != nil {
		return nil, err
	}
	if in.bytes > most {
		return nil, in.fail(errors.New("is too large to be a table or a recipe; check the order of the arguments"))
	}
	data, err := os.ReadFile(in.path)
	if err == nil {
		data, err = formats.Gunzip(data, formats.Limits{Bytes: most})
	}
	if err != nil {
		return nil, in.fail(err)
	}
	return data, nil
}

// readJSON decodes a file into v, and refuses fields that v lacks.
func (c *call) readJSON(name string, v any) error {
	data, err := c.readFile(name)
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff"))))
	decoder.DisallowUnknownFields()
	if err = decoder.Decode(v); err == nil && decoder.More() {
		err = errors.New("more follows the first value")
	}
	if err != nil {
		return exitBadInput.errorf("%s is not the JSON that is needed: %w", name, err)
	}
	return nil
}

// kind is a kind of file that is picked out of folders.
type kind struct {
	noun   string
	detect func(head []byte) bool
}

var (
	sacFiles      = kind{"SAC", sac.Detect}
	waveformFiles = kind{"miniSEED, SAC or JSON waveforms", func(head []byte) bool {
		return mseed.Detect(head) || sac.Detect(head) || bytes.Contains(head, []byte(`"traces"`))
	}}
)

// holds reports whether a file, gzipped or not, starts as those of the kind do.
func (k kind) holds(in input) (bool, error) {
	const headBytes = 4096
	f, err := os.Open(in.path)
	if err != nil {
		return false, in.fail(err)
	}
	defer f.Close()
	r := bufio.NewReaderSize(f, headBytes)
	head, _ := r.Peek(headBytes) // a short or damaged file is judged by what there is
	if k.detect(head) {
		return true, nil
	}
	z, err := gzip.NewReader(r)
	if err != nil {
		return false, nil //nolint:nilerr // not gzip
	}
	head, _ = bufio.NewReaderSize(z, headBytes).Peek(headBytes)
	return k.detect(head), nil
}

// inputs finds the files that arguments name. A file that is named is taken, whatever it
// holds. Folders and patterns give the files of the kind, and the others are noted.
func (c *call) inputs(args []string, k kind) (found []input, _ error) {
	var skipped []string
	seen := map[string]bool{}
	for _, arg := range args {
		paths, named, err := expand(arg)
		if err != nil {
			return nil, input{name: arg}.fail(err)
		}
		wanted := 0
		for _, path := range paths {
			in, err := c.input(path)
			take := named
			if err == nil && !named {
				take, err = k.holds(in)
			}
			switch {
			case err != nil:
				return nil, err
			case !take:
				skipped = append(skipped, filepath.Base(path))
				continue
			case !seen[filepath.Clean(in.path)]:
				seen[filepath.Clean(in.path)] = true
				found = append(found, in)
			}
			wanted++
		}
		if wanted == 0 {
			return nil, exitBadInput.errorf("%s holds no %s", arg, k.noun)
		}
	}
	if len(skipped) > 0 {
		c.note("Skipped %s of another kind: %s.", count(len(skipped), "file"), abridge(skipped))
	}
	return found, nil
}

// expand returns the argument if it names a file, or else the files under the folders and matches that it names.
func expand(arg string) (paths []string, named bool, err error) {
	roots := []string{arg}
	switch info, err := os.Stat(arg); {
	case arg == "-" || err == nil && !info.IsDir():
		return roots, true, nil
	case err != nil && !strings.ContainsAny(arg, "*?["):
		return nil, false, err
	case err != nil:
		if roots, err = filepath.Glob(arg); len(roots) == 0 {
			return nil, false, errors.Join(errors.New("no file matches"), err)
		}
	}
	for _, root := range roots {
		if paths, err = appendFiles(paths, root, nil); err != nil {
			break
		}
	}
	return paths, false, err
}

// appendFiles appends the regular files at or under path, but for hidden ones.
// It follows links, of which data archives are often made, but not back into a folder above.
func appendFiles(paths []string, path string, above []fs.FileInfo) ([]string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, input{name: path}.fail(err)
	}
	if info.Mode().IsRegular() {
		return append(paths, path), nil
	}
	if !info.IsDir() || slices.ContainsFunc(above, func(dir fs.FileInfo) bool { return os.SameFile(dir, info) }) {
		return paths, nil
	}
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		if err == nil && !strings.HasPrefix(entry.Name(), ".") {
			paths, err = appendFiles(paths, filepath.Join(path, entry.Name()), append(above, info))
		}
	}
	return paths, err
}
