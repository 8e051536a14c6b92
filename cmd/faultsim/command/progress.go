package command

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// progress shows a bar on a terminal once the work has taken a moment. Elsewhere,
// it says once how long a long run will take.
type progress struct {
	command    *cobra.Command
	label      string
	terminal   bool
	start      time.Time
	startShare float64 // what a resumed run had done already
	bar        *progressbar.ProgressBar
	warned     bool
	preparing  *time.Timer
}

const progressSteps = 10000

func newProgress(command *cobra.Command, label string) *progress {
	file, ok := command.ErrOrStderr().(*os.File)
	p := &progress{command: command, label: label, terminal: ok && term.IsTerminal(int(file.Fd()))}
	patience := 30 * time.Second
	if p.terminal {
		patience = 5 * time.Second
	}
	p.preparing = time.AfterFunc(patience, func() {
		say(command, "%s: no forecast yet; solvers, searches for optimal keys and the pilot run of --precision give none", label)
	})
	return p
}

func (p *progress) set(done float64) {
	if p.start.IsZero() {
		p.preparing.Stop()
		p.start = time.Now()
		p.startShare = done
	}
	elapsed := time.Since(p.start)
	if elapsed < 300*time.Millisecond || done <= p.startShare {
		return
	}
	left := roughly(time.Duration(min(1e18, float64(elapsed)*(1-done)/(done-p.startShare))))
	switch {
	case p.terminal && p.bar == nil:
		// The bar's own forecast looks only seconds back, and so jumps about when replications are long.
		p.bar = progressbar.NewOptions(progressSteps, progressbar.OptionSetWriter(p.command.ErrOrStderr()), progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionClearOnFinish())
		fallthrough
	case p.terminal:
		p.bar.Describe(p.label + ", " + left.String() + " left")
		_ = p.bar.Set(min(progressSteps-1, int(done*progressSteps)))
	case !p.warned && elapsed > 10*time.Second && left > time.Minute:
		p.warned = true
		say(p.command, "%s: about %s left", p.label, left)
	}
}

func (p *progress) clear() {
	p.preparing.Stop()
	if p.bar != nil {
		_ = p.bar.Finish()
		p.bar = nil // a later set draws a new one
	}
}

func roughly(d time.Duration) time.Duration {
	if d > 10*time.Minute {
		return d.Round(time.Minute)
	}
	return max(time.Second, d.Round(time.Second))
}
