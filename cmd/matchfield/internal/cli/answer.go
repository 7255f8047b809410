package cli

import (
	"encoding/json"
	"net/http"
	"slices"

	"github.com/matchfield/matchfield/api/client"
)

// answer is something that the service sent. It keeps its JSON, so that
// --json also shows the fields of a service that is newer than this program.
type answer[T any] struct {
	value T
	raw   json.RawMessage
}

func (a *answer[T]) UnmarshalJSON(data []byte) error {
	a.raw = slices.Clone(data)
	return json.Unmarshal(data, &a.value)
}

func (a *answer[T]) MarshalJSON() ([]byte, error) { return a.raw, nil }

func read[T any](response *http.Response, err error) (*answer[T], error) {
	a, err := client.Read[answer[T]](response, err)
	return &a, err
}

// check is for an operation whose answer is of no interest.
func check(response *http.Response, err error) error {
	_, err = client.Read[json.RawMessage](response, err)
	return err
}

func values[T any](answers []*answer[T]) []T {
	all := make([]T, len(answers))
	for i, a := range answers {
		all[i] = a.value
	}
	return all
}

// pager fetches one page of a list.
type pager func(limit *int, cursor *string) (*http.Response, error)

// list follows a list's pages for the first most items, or for all if most is 0.
func list[T any](most int, fetch pager) ([]*answer[T], error) {
	const maxPage = 1000
	items := []*answer[T]{}
	for cursor := (*string)(nil); ; {
		limit := maxPage
		if most > 0 {
			limit = min(limit, most-len(items))
		}
		page, err := client.Read[struct {
			Items      []*answer[T] `json:"items"`
			NextCursor *string      `json:"next_cursor"`
		}](fetch(&limit, cursor))
		items = append(items, page.Items...)
		if cursor = page.NextCursor; err != nil || cursor == nil || len(items) == most {
			return items, err
		}
	}
}

// show prints an answer: as JSON, or for people.
func show[T any](c *call, a *answer[T], forPeople func(T)) error {
	if c.json {
		return c.printJSON(a)
	}
	forPeople(a.value)
	return nil
}

// showList prints a list as a JSON array or a table. The note is for an empty table.
func showList[T any](c *call, most int, fetch pager, table func([]T) *sheet, empty string) error {
	items, err := list[T](most, fetch)
	switch {
	case err != nil:
		return err
	case c.json:
		return c.printJSON(items)
	case len(items) == 0:
		c.note("%s", empty)
	default:
		c.print(table(values(items)))
	}
	return nil
}
