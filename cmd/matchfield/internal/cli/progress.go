package cli

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress is a bar on a terminal. A nil one, as elsewhere, shows nothing.
type progress struct {
	mu    sync.Mutex               // an upload advances it from the transport's goroutine
	bar   *progressbar.ProgressBar // nil once closed
	total int64
}

// unknownTotal makes a bar a spinner.
const unknownTotal = -1

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// startProgress replaces any bar with a new one.
func (c *call) startProgress(what string, total int64, options ...progressbar.Option) *progress {
	c.bar.close()
	if !isTerminal(c.notes) || os.Getenv("TERM") == "dumb" || total == 0 {
		return nil
	}
	c.bar = &progress{total: total, bar: progressbar.NewOptions64(total, append([]progressbar.Option{
		progressbar.OptionSetWriter(c.notes), progressbar.OptionSetDescription(clean(what)), progressbar.OptionSetWidth(20),
		progressbar.OptionThrottle(100 * time.Millisecond), progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish(),
		progressbar.OptionUseANSICodes(true),          // which clear the whole line, with any echo of Ctrl-C
		progressbar.OptionSetSpinnerChangeInterval(0), // or it would spin on after close
	}, options...)...)}
	return c.bar
}

// draw ignores errors: a bar that cannot be drawn is no reason to stop.
func (p *progress) draw(do func(*progressbar.ProgressBar) error) {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = do(p.bar)
	}
}

func (p *progress) set(done int64) {
	p.draw(func(bar *progressbar.ProgressBar) error {
		if p.total != unknownTotal {
			done = min(done, p.total-1) // a full bar vanishes, though the service may have more to do
		}
		return bar.Set64(done)
	})
}

// describe also redraws the bar, so that its clock runs while it stands still.
func (p *progress) describe(what string) {
	p.draw(func(bar *progressbar.ProgressBar) error {
		bar.Describe(clean(what))
		return nil
	})
}

// clear makes room for a line of text. The bar returns when it next advances.
func (p *progress) clear() { p.draw((*progressbar.ProgressBar).Clear) }

func (p *progress) close() {
	p.draw(func(bar *progressbar.ProgressBar) error {
		p.bar = nil
		return bar.Clear()
	})
}
