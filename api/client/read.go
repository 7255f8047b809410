package client

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
)

// Read decodes the JSON response of one of Client's methods, and closes it:
//
//	template, err := client.Read[client.Template](c.GetTemplate(ctx, "arces", "kirovsk"))
//
// Any status but 2xx is returned as a *Problem. A 204 gives the zero T.
func Read[T any](response *http.Response, err error) (result T, _ error) {
	if err != nil {
		return result, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	switch {
	case err != nil:
		return result, fmt.Errorf("read the response: %w", err)
	case response.StatusCode/100 != 2:
		return result, problemOf(response.StatusCode, body)
	case response.StatusCode == http.StatusNoContent:
		return result, nil
	}
	if err := json.Unmarshal(body, &result); err != nil {
		return result, fmt.Errorf("decode the response: %w", err)
	}
	return result, nil
}

func problemOf(status int, body []byte) *Problem {
	p := new(Problem)
	if json.Unmarshal(body, p) != nil || p.Code == "" { // a proxy's answer, most likely
		const most = 200
		text := strings.ToValidUTF8(strings.TrimSpace(string(body[:min(len(body), most)])), "")
		p = &Problem{Title: http.StatusText(status), Status: status, Detail: fmt.Sprintf("HTTP status %d: %s", status, text)}
	}
	return p
}

// Error returns the problem's detail, which names the cause and the remedy.
func (p *Problem) Error() string { return p.Detail }
