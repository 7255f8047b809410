// Package client is the Go client of Matchfield's HTTP API, generated from openapi.yaml.
//
// Operations that take a waveform or a station file have a ...WithBody form,
// which sends any supported format as it is.
package client

//go:generate go tool -modfile=../../tools/go.mod oapi-codegen -config codegen.yaml ../../openapi.yaml
