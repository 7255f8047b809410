package api

import (
	"encoding/json"
	"errors"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/matchfield/matchfield/internal/fault"
)

// checkParameter checks a query parameter's text against its schema.
func checkParameter(name, text string, schema *openapi3.Schema) error {
	var value any = text
	var err error
	want := "given a value"
	switch {
	case schema.Type.Is(openapi3.TypeBoolean):
		value, err = strconv.ParseBool(text)
		want = "true or false"
	case schema.Type.Is(openapi3.TypeInteger):
		value, err = strconv.ParseInt(text, 10, 64)
		want = "a whole number"
	case schema.Type.Is(openapi3.TypeNumber):
		var x float64
		if x, err = strconv.ParseFloat(text, 64); math.IsNaN(x) || math.IsInf(x, 0) {
			err = strconv.ErrRange
		}
		value, want = x, "a finite number with a decimal point, not a comma"
	case text == "" && name != "cursor" && name != "note":
		// Most likely an unset variable in a script, which must not pass for "no onset" or "no source".
		err = strconv.ErrSyntax
	}
	if err != nil {
		return fault.Malformed.New("invalid_parameter", "%s is %q, and must be %s", name, text, want)
	}
	if err := schema.VisitJSON(value); err != nil {
		return fault.Invalid.New("invalid_parameter", "%s is %q: %s", name, text, reason(err))
	}
	return nil
}

// checkJSON checks a body against its schema, and returns it as the generated
// types take it: without null fields, and with 3.0 written as 3.
func checkJSON(text []byte, schema *openapi3.Schema) ([]byte, error) {
	var value any
	if err := json.Unmarshal(text, &value); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return nil, fault.Malformed.New("invalid_json", "the body must be JSON, but at byte %d: %v", syntax.Offset, err)
		}
		return nil, fault.Malformed.New("invalid_json", "the body must be JSON: %v", err)
	}
	dropNulls(value)
	if err := schema.VisitJSON(value); err != nil {
		return nil, fault.Invalid.New("invalid_field", "%s", reason(err))
	}
	return json.Marshal(value)
}

// dropNulls removes the fields that are null, which is how many languages write one that is absent.
func dropNulls(value any) {
	switch value := value.(type) {
	case map[string]any:
		maps.DeleteFunc(value, func(_ string, field any) bool {
			dropNulls(field)
			return field == nil
		})
	case []any:
		for _, item := range value {
			dropNulls(item)
		}
	}
}

// reason says where and how a value breaks its schema, without quoting either whole.
func reason(err error) string {
	broken, ok := errors.AsType[*openapi3.SchemaError](err)
	if !ok {
		return err.Error()
	}
	text := broken.Reason
	if broken.SchemaField == "properties" {
		text += "; the fields are: " + listOrNone(maps.Keys(broken.Schema.Properties))
	}
	if path := broken.JSONPointer(); len(path) > 0 {
		text = strings.Join(path, ".") + ": " + text
	}
	return text
}

func listOrNone(names iter.Seq[string]) string {
	if sorted := slices.Sorted(names); len(sorted) > 0 {
		return strings.Join(sorted, ", ")
	}
	return "none"
}
