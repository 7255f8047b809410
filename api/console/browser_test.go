package console_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"

	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/testdata"
)

// patience bounds each wait. It is only ever reached by a test that fails.
const patience = time.Minute

func TestMain(m *testing.M) { apitest.Main(m) }

// tab is a headless Chromium on an instance's console. Its test fails if the
// page logs anything: an exception, a breach of the content policy, or a
// refused request that the test did not expect.
type tab struct {
	t         *testing.T
	ctx       context.Context
	url       string
	downloads string

	mu       sync.Mutex
	refusals []string
}

func findBrowser(t *testing.T) string {
	t.Helper()
	if testing.Short() {
		t.Skip("drives a browser")
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	testdata.Missing(t, "needs chromium on PATH")
	return ""
}

// start returns a new instance, and a browser that has yet to open it.
func start(t *testing.T, options ...func(*apitest.Config)) (*apitest.Server, *tab) {
	t.Helper()
	path := findBrowser(t)
	t.Parallel()
	server := apitest.New(t, options...)

	flags := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.WindowSize(1400, 1000), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), // the console works offline
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	b := &tab{t: t, url: server.URL, downloads: t.TempDir()}
	ctx, stopBrowser := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), flags...)
	ctx, closeTab := chromedp.NewContext(ctx)
	b.ctx = ctx

	var watching sync.WaitGroup
	messages := chromedp.Console(ctx)
	watching.Go(func() {
		for m, err := range messages {
			if err != nil {
				return
			}
			b.logged(m)
		}
	})
	t.Cleanup(func() { closeTab(); stopBrowser(); watching.Wait() })
	_, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: b.downloads,
	})
	b.must(err)
	return server, b
}

func (b *tab) logged(m chromedp.ConsoleMessage) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, status := range b.refusals {
		if m.Source == "network" && strings.Contains(m.Text, "status of "+status) {
			return
		}
	}
	if m.Type != "debug" { // the browser's own advice
		b.t.Errorf("the page logged: %s (%s:%d)", m.Text, m.URL, m.Line+1)
	}
}

// expectRefusal lets the API answer with a status, which the browser logs as an error.
func (b *tab) expectRefusal(status string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.refusals = append(b.refusals, status)
}

func (b *tab) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func run[T any](b *tab, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	b.must(err)
	return result
}

// file writes a file for the browser to read.
func (b *tab) file(name string, content []byte) string {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), name)
	b.must(os.WriteFile(path, content, 0o600))
	return path
}

// downloaded waits for the browser to have saved a file, and returns its path and content.
func (b *tab) downloaded(name string) (path, content string) {
	b.t.Helper()
	path = filepath.Join(b.downloads, name)
	apitest.Eventually(b.t, "the download of "+name, func() bool {
		data, _ := os.ReadFile(path) // it is absent or empty until it is whole
		content = string(data)
		return content != ""
	})
	return path, content
}
