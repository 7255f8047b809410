// Package kernel holds the float32 loops on which spectra, template scores,
// FK maps and scans spend their time.
//
// Each kernel is specified by a plain Go loop, which also runs wherever the
// assembly cannot: on other architectures, on processors without AVX2 and FMA,
// and under the build tag purego. The AVX2 and AVX-512 forms agree with each
// other bit for bit, and with the Go loops to rounding.
//
// Vector lanes always run across independent outputs (templates, slownesses,
// bands), never along a sum. An output therefore does not depend on its lane or
// on its neighbours, which is what makes scans independent of their chunking.
//
// A panel holds Lanes complex steering vectors a band, laid out as
// [band][sensor][real, imaginary][lane].
package kernel

//go:generate go run -C ../../../tools/kernelgen . -pkg kernel -out ../../compute/internal/kernel/kernel_amd64.s -stubs ../../compute/internal/kernel/stubs_amd64.go
