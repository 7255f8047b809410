// Package geo holds the geometry of arrays, sources and plane waves on WGS84.
package geo
