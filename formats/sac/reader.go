package sac

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/matchfield/matchfield/formats/internal/input"
)

// blockSamples is how many samples are decoded from one look at the input.
const blockSamples = 4096

// Reader reads the samples of one file.
type Reader struct {
	Header

	in     *input.Cursor
	order  binary.ByteOrder
	left   int // samples
	footer int // bytes
}

// NewReader reads the header of the file that r starts with.
//
// Version 7 keeps its exact times after the samples, so such a file is held in
// memory. Before that, mayHold, unless it is nil, is given the number of samples
// and may refuse them. Version 6 is streamed.
func NewReader(r io.Reader, mayHold func(samples int) error) (*Reader, error) {
	in := input.From(r)
	f := fields{header: in.Peek(HeaderBytes)}
	if f.order = byteOrder(f.header); f.order == nil {
		return nil, in.ErrOr(errors.New("not a binary SAC file of version 6 or 7"))
	}
	if len(f.header) < HeaderBytes {
		return nil, in.ErrOr(fmt.Errorf("SAC header cut off after %d of %d bytes; fetch the file again", len(f.header), HeaderBytes))
	}
	id := f.id()
	err := f.checkLayout()
	if err == nil {
		err = f.findFooter(in, mayHold)
	}
	var h Header
	if err == nil {
		h, err = f.parse()
	}
	if err != nil {
		return nil, in.ErrOr(fmt.Errorf("SAC file of %s: %w", id, err))
	}
	in.Skip(HeaderBytes)
	return &Reader{Header: h, in: in, order: f.order, left: h.Count, footer: len(f.footer)}, nil
}

// findFooter looks past the samples: for a footer, and where it is free, for whether they are all there.
func (f *fields) findFooter(in *input.Cursor, mayHold func(int) error) error {
	count, hasFooter := f.int(wordNpts), f.int(wordNvhdr) == 7
	if !in.InMemory() {
		if !hasFooter {
			return nil
		}
		if mayHold != nil {
			if err := mayHold(count); err != nil {
				return err
			}
		}
	}
	end := HeaderBytes + 4*count
	file := in.Peek(end + footerBytes)
	f.header = file[:HeaderBytes]
	switch {
	case len(file) < end:
		return cutOff(count, (len(file)-HeaderBytes)/4)
	case hasFooter && len(file) < end+footerBytes:
		return fmt.Errorf("version 7 footer cut off after %d of %d bytes; fetch the file again", len(file)-end, footerBytes)
	case hasFooter:
		f.footer = file[end:]
	}
	return nil
}

func cutOff(want, got int) error {
	return fmt.Errorf("cut off after %d of the %d samples that npts gives; fetch the file again", got, want)
}

// Read decodes the next len(dst) samples, or as many as are left, and returns
// their number. When none are left it returns io.EOF.
func (r *Reader) Read(dst []float64) (int, error) {
	if r.left == 0 {
		r.in.Skip(r.footer)
		r.footer = 0
		return 0, io.EOF
	}
	dst = dst[:min(len(dst), r.left)]
	for done := 0; done < len(dst); done += blockSamples {
		block := dst[done:min(done+blockSamples, len(dst))]
		b := r.in.Peek(4 * len(block))
		if len(b) < 4*len(block) {
			return done, r.in.ErrOr(fmt.Errorf("SAC file of %s: %w", r.ID, cutOff(r.Count, r.Count-r.left+len(b)/4)))
		}
		decode(block, b, r.order)
		r.in.Skip(len(b))
		r.left -= len(block)
	}
	return len(dst), nil
}

// Discard passes over the rest of the file.
func (r *Reader) Discard() error {
	var scratch [blockSamples]float64
	for {
		if _, err := r.Read(scratch[:]); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func decode(dst []float64, b []byte, order binary.ByteOrder) {
	if order == binary.LittleEndian {
		for i := range dst {
			dst[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(b[4*i:])))
		}
		return
	}
	for i := range dst {
		dst[i] = float64(math.Float32frombits(binary.BigEndian.Uint32(b[4*i:])))
	}
}
