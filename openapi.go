// Package matchfield holds the definition of Matchfield's HTTP API.
//
// Matchfield tells which known source made a signal recorded on a seismic
// array. The service is the command in cmd/matchfield, its Go client is
// api/client, and compute and formats can be used as libraries without it.
package matchfield

import _ "embed"

//go:embed openapi.yaml
var openAPI string

// OpenAPI returns the OpenAPI 3.1 document that the server and the client are generated from.
func OpenAPI() string { return openAPI }
