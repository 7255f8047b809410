package mseed

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
)

// Offsets in the fixed header of a version 3 record, which is little-endian.
const (
	v3Nanosecond    = 4
	v3Year          = 8
	v3Day           = 10
	v3Hour          = 12
	v3Encoding      = 15
	v3Rate          = 16
	v3Count         = 24
	v3CRC           = 28
	v3Publication   = 32
	v3IDLength      = 33
	v3ExtraLength   = 34
	v3PayloadLength = 36
	v3HeaderBytes   = 40
)

const v3Magic = "MS\x03"

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	zeroCRC    = make([]byte, 4)
)

func isVersion3(b []byte) bool {
	return len(b) >= len(v3Magic) && string(b[:len(v3Magic)]) == v3Magic
}

// checksum returns the CRC-32C of a record whose CRC field is taken as zero.
func checksum(record []byte) uint32 {
	crc := crc32.Update(0, castagnoli, record[:v3CRC])
	crc = crc32.Update(crc, castagnoli, zeroCRC)
	return crc32.Update(crc, castagnoli, record[v3CRC+4:])
}

func (r *Reader) readVersion3() error {
	le, rec := binary.LittleEndian, &r.record
	h := r.in.Peek(v3HeaderBytes + math.MaxUint8)
	if len(h) < v3HeaderBytes {
		_, err := r.take(v3HeaderBytes)
		return err
	}
	idEnd := v3HeaderBytes + int(h[v3IDLength])
	if idEnd <= len(h) {
		rec.ID = r.id(h[v3HeaderBytes:idEnd])
	}
	start, nanosecond := clock{le.Uint16(h[v3Year:]), le.Uint16(h[v3Day:]), h[v3Hour], h[v3Hour+1], h[v3Hour+2]}, le.Uint32(h[v3Nanosecond:])
	if start.valid() && nanosecond < 1e9 {
		rec.Start = start.time(int(nanosecond))
	}
	dataAt := idEnd + int(le.Uint16(h[v3ExtraLength:]))
	length := int64(dataAt) + int64(le.Uint32(h[v3PayloadLength:]))
	if length > maxRecordBytes {
		return r.abandon("the header gives a length of %d bytes, and the longest record read has %d", length, maxRecordBytes)
	}
	whole, err := r.take(int(length))
	if err != nil {
		return err
	}
	if stored, computed := le.Uint32(whole[v3CRC:]), checksum(whole); stored != computed {
		return fmt.Errorf("CRC check failed: the header gives %#08x, the content %#08x; fetch the file again", stored, computed)
	}
	if rec.Start.IsZero() {
		return fmt.Errorf("the start %s and %d ns is not a time", start, nanosecond)
	}
	rec.Count = int(min(le.Uint32(whole[v3Count:]), math.MaxInt32))
	if rec.SampleRateHz = math.Float64frombits(le.Uint64(whole[v3Rate:])); rec.SampleRateHz < 0 {
		rec.SampleRateHz = -1 / rec.SampleRateHz // it was a period
	}
	rec.encoding, rec.payload = encoding(whole[v3Encoding]), whole[dataAt:]
	rec.bigEndian = rec.encoding.width() == 0 // Steim frames alone
	return nil
}
