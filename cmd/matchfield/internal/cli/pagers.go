package cli

import (
	"net/http"

	"github.com/matchfield/matchfield/api/client"
)

func (c *call) arrays() pager {
	return func(limit *int, cursor *string) (*http.Response, error) {
		return c.api.ListArrays(c.ctx, &client.ListArraysParams{Limit: limit, Cursor: cursor})
	}
}

func (c *call) sources() pager {
	return func(limit *int, cursor *string) (*http.Response, error) {
		return c.api.ListSources(c.ctx, &client.ListSourcesParams{Limit: limit, Cursor: cursor})
	}
}

func (c *call) recipes(array string) pager {
	return func(limit *int, cursor *string) (*http.Response, error) {
		return c.api.ListRecipes(c.ctx, array, &client.ListRecipesParams{Limit: limit, Cursor: cursor})
	}
}

func (c *call) uploads(array string) pager {
	return func(limit *int, cursor *string) (*http.Response, error) {
		return c.api.ListUploads(c.ctx, array, &client.ListUploadsParams{Limit: limit, Cursor: cursor})
	}
}

func (c *call) templates(array string, p client.ListTemplatesParams) pager {
	return func(limit *int, cursor *string) (*http.Response, error) {
		p.Limit, p.Cursor = limit, cursor
		return c.api.ListTemplates(c.ctx, array, &p)
	}
}

func (c *call) arrivals(array string, p client.ListArrivalsParams) pager {
	return func(limit *int, cursor *string) (*http.Response, error) {
		p.Limit, p.Cursor = limit, cursor
		return c.api.ListArrivals(c.ctx, array, &p)
	}
}

func (c *call) detections(array string, p client.ListDetectionsParams) pager {
	return func(limit *int, cursor *string) (*http.Response, error) {
		p.Limit, p.Cursor = limit, cursor
		return c.api.ListDetections(c.ctx, array, &p)
	}
}

// jobs lists those of every array if array is "".
func (c *call) jobs(array string, p client.ListJobsParams) pager {
	if array != "" {
		p.Array = &array
	}
	return func(limit *int, cursor *string) (*http.Response, error) {
		p.Limit, p.Cursor = limit, cursor
		return c.api.ListJobs(c.ctx, &p)
	}
}
