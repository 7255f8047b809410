// Package mseed reads and writes miniSEED, versions 2 (SEED 2.4 data records) and 3.
//
// Both versions read as one Record type, whose header comes before its samples
// are decoded, so a caller can pass over records or refuse their size cheaply.
// Samples may be int16, int32, float32, float64, Steim-1 or Steim-2.
//
// Go's time has no leap seconds: second 60 reads as second 0 of the next minute.
package mseed
