package apitest

import (
	"encoding/json"
	"fmt"
	"mime"
	"net/http"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/gorillamux"

	"github.com/matchfield/matchfield"
)

// definition is openapi.yaml with every object closed, so that a field it fails to document is found out.
var definition = sync.OnceValues(func() (routers.Router, error) {
	doc, err := openapi3.NewLoader().LoadFromData([]byte(matchfield.OpenAPI()))
	if err != nil {
		return nil, err
	}
	for _, schema := range doc.Components.Schemas {
		if len(schema.Value.Properties) > 0 && schema.Value.AdditionalProperties.Schema == nil {
			schema.Value.AdditionalProperties.Has = new(false)
		}
	}
	return gorillamux.NewRouter(doc)
})

// conform checks a response's status, headers and JSON body against the operation's definition.
func conform(req *http.Request, r *Response) error {
	router, err := definition()
	if err != nil {
		return err
	}
	route, _, err := router.FindRoute(req)
	if err != nil {
		return nil //nolint:nilerr // outside /v1, or a test of a wrong route
	}
	defined := route.Operation.Responses.Status(r.Status)
	if defined == nil {
		if r.Status < http.StatusBadRequest {
			return fmt.Errorf("status %d is not defined", r.Status)
		}
		defined = route.Operation.Responses.Default()
	}
	for name, header := range defined.Value.Headers {
		if header.Value.Required && r.Header.Get(name) == "" {
			return fmt.Errorf("the header %s is missing", name)
		}
	}
	if len(defined.Value.Content) == 0 && len(r.Body) == 0 {
		return nil
	}
	contentType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	content := defined.Value.Content[contentType]
	if content == nil {
		return fmt.Errorf("the content type %q is not defined", contentType)
	}
	if contentType != "application/json" && contentType != "application/problem+json" {
		return nil
	}
	var body any
	if err := json.Unmarshal(r.Body, &body); err != nil {
		return err
	}
	return content.Schema.Value.VisitJSON(body, openapi3.EnableFormatValidation())
}
