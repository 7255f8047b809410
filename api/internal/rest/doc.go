// Package rest holds the types and the strict chi server generated from openapi.yaml.
package rest

//go:generate go tool -modfile=../../../tools/go.mod oapi-codegen -config codegen.yaml ../../../openapi.yaml
