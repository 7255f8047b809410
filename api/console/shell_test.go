package console_test

import (
	"net/http"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/store"
	"github.com/matchfield/matchfield/store/tokens"
)

func TestTokens(t *testing.T) {
	s, b := start(t)
	scene := s.LoadKola(1, 2)
	name := scene.Sources[0].Name
	arrival := arrivals(s, name)[0]
	st, err := store.Open(t.Context(), s.DatabaseURL, 1)
	b.must(err)
	defer st.Close()
	create := func(name string, role access.Role) string {
		_, secret, err := tokens.New(st.Pool()).Create(t.Context(), name, role)
		b.must(err)
		apitest.Eventually(t, "the token", func() bool {
			r := s.With("Authorization", "Bearer "+secret).Do("GET /v1/identity", nil)
			return r.Status == http.StatusOK && s.Do("GET /v1/identity", nil).Status == http.StatusUnauthorized
		})
		return secret
	}
	reader, curator := create("reader", access.Classify), create("curator", access.Curate)
	b.expectRefusal("401")

	// A shared link asks for a token, and then opens.
	b.open("#/arrays/kola/templates/" + name)
	b.see("h1", "needs a token")
	b.enter("token", "mistyped")
	b.keys(kb.Enter)
	b.see("[role=alert]", "invalid_token")
	b.enter("token", reader)
	b.keys(kb.Enter)
	b.see("h1", name)
	b.see("button:disabled[title*=curate]", "Retire")
	b.until(`Object.values(sessionStorage).includes(args[0]) && localStorage.length === 0 && document.cookie === "" &&
		![location.href, ...performance.getEntries().map((e) => e.name)].some((url) => url.includes(args[0]))`, reader)

	b.press("reader (classify)")
	b.enter("token", curator)
	b.keys(kb.Enter)
	b.press("Retire")
	b.see("tr", "curator", "changed template")

	// It outlasts a reload, and goes with downloads.
	b.open("#/arrays/kola/arrivals/" + arrival.ID)
	b.press("Download miniSEED")
	want := s.With("Authorization", "Bearer "+curator).Do("GET "+kola+"/arrivals/"+arrival.ID+"/waveform?format=mseed", nil).Want(http.StatusOK)
	if _, got := b.downloaded(arrival.ID + ".mseed"); got != string(want.Body) {
		t.Errorf("downloaded %d bytes, which are not the arrival's %d", len(got), len(want.Body))
	}

	b.press("curator (curate)")
	b.press("Forget token")
	b.see("h1", "needs a token")
	b.until("sessionStorage.length === 0")
	b.press("API")
	b.see("h1", "API reference")
}

func TestGettingAbout(t *testing.T) {
	s, b := start(t)
	scene := loadKola(s)
	name := scene.Sources[0].Name

	t.Log("by Tab, Enter and Escape alone")
	b.open("#/arrays/kola/sources")
	b.keys(kb.Tab)
	b.see(":focus", "Skip to the content")
	b.keys(kb.Enter + kb.Tab)
	b.see(":focus", "New source…")
	b.keys(kb.Enter)
	b.see("[name=name]:focus")
	b.keys(kb.Escape)
	b.see("button:focus", "New source…")

	t.Log("the API reference")
	b.press("API")
	b.enter("search", "identity")
	b.until(`all("summary").length === 2`) // the operation and its schema
	b.press("GET /v1/identity")
	b.press("Try it")
	b.see("pre", `"role": "admin"`)
	b.open("#/api/classify")
	b.see("details[open]", "search_s", "curl -X POST", "/v1/arrays/kola/classify")
	b.press("Classification")
	b.see("details[open]", "candidates (required)", "array of Candidate")
	b.until(`all("details").map((e) => (e.open = true)) && all("details").every((e) => e.children.length === 2)`)

	t.Log("links that lead nowhere")
	b.expectRefusal("404")
	for link, want := range map[string]string{
		"#/arrays/<b>/templates":                         "There is no array “<b>”",
		"#/arrays/kola/%zz":                              "There is no such page",
		"#/arrays/kola/templates/absent":                 "template_not_found",
		"#/arrays/kola/templates/" + name + "?version=9": "has no version 9",
	} {
		b.visit(link)
		b.see("main", want)
	}

	t.Log("every page fits a telephone, and its controls have names")
	run(b, chromedp.EmulateViewport(390, 800))
	for _, page := range []string{
		"attribute?arrival=" + arrivals(s, name)[0].ID, "array", "recipes", "sources", "arrivals", "imports", "templates", "templates/" + name,
		"history", "clusterings", "evaluations", "review", "tunings", "rebuilds", "scans", "jobs",
	} {
		b.visit("#/arrays/kola/" + page)
		faults := await[[]string](b, `[
			document.documentElement.scrollWidth > document.documentElement.clientWidth && "it is too wide",
			all("h1").length !== 1 && "it has no title",
			...all("[role=alert]").map((e) => e.textContent),
			...all("input, select, button").filter((e) => !e.labels.length && !e.ariaLabel && !(e.matches("button") && e.textContent)).map((e) => e.outerHTML),
		].filter(Boolean)`)
		if len(faults) > 0 {
			t.Errorf("%s: %q", page, faults)
		}
	}
}

// visit follows a link without loading the console again.
func (b *tab) visit(fragment string) {
	b.t.Helper()
	b.until("location.hash = args[0]", fragment)
}
