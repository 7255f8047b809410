// Package simulate makes array recordings whose sources are known, for tests,
// experiments and the demonstration.
//
// A wavefield is a direct plane wave plus scattered plane waves whose share of
// the energy grows with frequency (see Medium). An Array records events and
// noise on any geometry. A Scene adds sources that blast again and again, and
// Kola is the scene that mimics the experiment of Harris and Kværna (2010).
//
// Every result is a pure function of its seeds, and all methods may be called
// concurrently.
package simulate
