package archive

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A NumPy file of format 1.0 is npyMagic, the length of a header, the header, and the elements.
const (
	npyMagic     = "\x93NUMPY\x01\x00"
	npyPrefix    = len(npyMagic) + 2
	npyAlignment = 64
)

type element interface{ float64 | complex128 }

// npyHeader returns the header that NumPy writes for a shape of two or more axes, less its padding.
func npyHeader[T element](shape []int) string {
	kind := "<f8"
	if _, isComplex := any(T(0)).(complex128); isComplex {
		kind = "<c16"
	}
	return fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", kind, strings.Join(each(shape, strconv.Itoa), ", "))
}

func writeNumbers[T element](w *Writer, name string, values []T, shape ...int) {
	header := npyHeader[T](shape)
	header += strings.Repeat(" ", npyAlignment-1-(npyPrefix+len(header))%npyAlignment) + "\n"
	data := append(binary.LittleEndian.AppendUint16([]byte(npyMagic), uint16(len(header))), header...)
	data, err := binary.Append(data, binary.LittleEndian, values)
	w.file(name, data, err)
}

// readNumbers reads the next file, which must have this name and shape and hold only finite numbers.
func readNumbers[T element](f *files, name string, shape ...int) ([]T, error) {
	const copies = 4 // the file, its elements, and the two again for the store
	data, err := f.read(name, copies)
	if err != nil {
		return nil, err
	}
	if len(data) < npyPrefix || !bytes.HasPrefix(data, []byte(npyMagic)) {
		return nil, errors.New("it is not a NumPy file of format 1.0")
	}
	end := min(len(data), npyPrefix+int(binary.LittleEndian.Uint16(data[len(npyMagic):])))
	header, data := bytes.TrimSpace(data[npyPrefix:end]), data[end:]
	if want := npyHeader[T](shape); string(header) != want {
		return nil, fmt.Errorf("its header is %.200q, and version.json calls for %q", header, want)
	}
	count := 1
	for _, n := range shape {
		count *= n
	}
	if want := count * binary.Size(T(0)); len(data) != want {
		return nil, fmt.Errorf("its elements take %d bytes, and its shape calls for %d", len(data), want)
	}
	for at := 0; at < len(data); at += 8 {
		if x := math.Float64frombits(binary.LittleEndian.Uint64(data[at:])); math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, fmt.Errorf("it holds %v, and every number must be finite", x)
		}
	}
	values := make([]T, count)
	_, err = binary.Decode(data, binary.LittleEndian, values)
	return values, err
}
