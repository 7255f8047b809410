// Package geo holds the geometry of arrays, sources and plane waves on WGS84.
//
// [Locate] turns sensors' positions into offsets east and north of their
// centroid. A [Slowness] points toward the source, so a wave reaches the offset
// x sooner than the centroid by s·x. Elevation takes no part.
package geo
