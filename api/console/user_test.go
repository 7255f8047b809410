package console_test

import (
	"encoding/json"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// What a user does and sees. Every button and link is worked by the keyboard.

// pageScript evaluates an expression once the page is at rest, and is null until then.
// It looks twice, as a navigation starts a moment after whatever caused it has ended.
const pageScript = `(async (args) => {
	const resting = () => document.querySelector("main") && !document.querySelector("[aria-busy], .canvas:empty");
	if (!resting()) return null;
	await new Promise((resolve) => setTimeout(resolve));
	if (!resting()) return null;
	const all = (selector) => [...(document.querySelector("dialog[open]") ?? document).querySelectorAll(selector)].filter((e) => e.checkVisibility());
	const focus = (e) => (e?.focus(), e === document.activeElement);
	return (%s) || null;
})(%s)`

// await returns the first true value of a JavaScript expression, which may use args, all and focus.
func await[T any](b *tab, expression string, args ...any) T {
	b.t.Helper()
	encoded, err := json.Marshal(args)
	b.must(err)
	script := fmt.Sprintf(pageScript, expression, encoded)
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if result := run(b, chromedp.Evaluate[*T](script, chromedp.EvalAwaitPromise)); result != nil {
			return *result
		}
	}
	b.t.Fatalf("gave up waiting for %s with %s. The page shows:\n%.3000s", expression, encoded,
		run(b, chromedp.Evaluate[string](`location.hash + "\n" + document.body.innerText`)))
	panic("unreachable")
}

func (b *tab) until(expression string, args ...any) {
	b.t.Helper()
	await[bool](b, "!!("+expression+")", args...)
}

// open loads a link afresh, as someone to whom it was sent would.
func (b *tab) open(fragment string) {
	b.t.Helper()
	run(b, chromedp.Navigate("about:blank"))
	run(b, chromedp.Navigate(b.url+"/"+fragment))
	b.until("true")
}

func (b *tab) link() string {
	b.t.Helper()
	return await[string](b, "location.hash")
}

// param returns a parameter of the page's link.
func (b *tab) param(name string) string {
	b.t.Helper()
	_, query, _ := strings.Cut(b.link(), "?")
	values, err := url.ParseQuery(query)
	b.must(err)
	return values.Get(name)
}

// see waits for an element that matches the selector to hold each of the texts.
func (b *tab) see(selector string, texts ...string) {
	b.t.Helper()
	b.until("all(args[0]).some((e) => args[1].every((text) => e.textContent.includes(text)))", selector, append([]string{}, texts...))
}

// figure waits for the figure of this title, with the given labels, and checks that its numbers are numbers.
func (b *tab) figure(title string, labels ...string) {
	b.t.Helper()
	b.see(figureSelector(title), labels...)
	if markup := await[string](b, "all(args[0])[0].outerHTML.replace(/data:[^\"]*/g, '')", figureSelector(title)); strings.Contains(markup, "NaN") || strings.Contains(markup, "undefined") {
		b.t.Errorf("figure %q holds NaN or undefined", title)
	}
}

func figureSelector(title string) string { return fmt.Sprintf("svg[aria-label^=%q]", title) }

func (b *tab) focus(selector string) {
	b.t.Helper()
	b.until("focus(all(args[0])[0])", selector)
}

func (b *tab) keys(keys string, options ...chromedp.KeyOption) {
	b.t.Helper()
	run(b, chromedp.KeyEvent(keys, options...))
}

// press works the first button, link or summary whose name starts with the text.
func (b *tab) press(text string) {
	b.t.Helper()
	b.until(`focus(all("button:enabled, a, summary").find((e) => (e.ariaLabel ?? e.textContent).startsWith(args[0])))`, text)
	b.keys(kb.Enter)
}

// enter types over the content of a field.
func (b *tab) enter(name, text string) {
	b.t.Helper()
	b.focus(fmt.Sprintf("[name=%s]", name))
	b.until("document.activeElement.select() ?? true")
	_, err := chromedp.Call(b.ctx, input.InsertText, input.InsertTextParams{Text: text})
	b.must(err)
}

func (b *tab) choose(name, value string) {
	b.t.Helper()
	b.until(`all("select").some((e) => e.name === args[0] && (e.value = args[1], e.value === args[1]) && e.dispatchEvent(new Event("change")))`, name, value)
}

func (b *tab) tick(name string) {
	b.t.Helper()
	b.focus(fmt.Sprintf("[name=%q]", name))
	b.keys(" ")
}

func (b *tab) attach(name string, paths ...string) {
	b.t.Helper()
	selector := fmt.Sprintf("input[name=%s]", name)
	b.see(selector)
	run(b, chromedp.SetUploadFiles(chromedp.CSS(selector), paths))
}

type box struct{ X, Y, Width, Height float64 }

// locate brings an element into view, and returns where it is.
func (b *tab) locate(selector string) box {
	b.t.Helper()
	return await[box](b, `all(args[0]).slice(0, 1).map((e) => {
		e.scrollIntoView({block: "center"});
		const {x, y, width, height} = e.getBoundingClientRect();
		return {X: x, Y: y, Width: width, Height: height};
	})[0]`, selector)
}

// drag moves the mouse from the middle of an element.
func (b *tab) drag(selector string, dx, dy float64) {
	b.t.Helper()
	at := b.locate(selector)
	x, y := at.X+at.Width/2, at.Y+at.Height/2
	run(b, chromedp.DragAndDropXY(x, y, x+dx, y+dy, 3))
}

// drop drags files from outside the browser onto the page.
func (b *tab) drop(paths ...string) {
	b.t.Helper()
	at := b.locate("h1")
	data := &input.DragData{Items: []*input.DragDataItem{}, Files: paths, DragOperationsMask: 1}
	for _, step := range []input.DispatchDragEventType{"dragEnter", "dragOver", "drop"} {
		_, err := chromedp.Call(b.ctx, input.DispatchDragEvent, input.DispatchDragEventParams{Type: step, X: at.X + 5, Y: at.Y + 5, Data: data})
		b.must(err)
	}
}
