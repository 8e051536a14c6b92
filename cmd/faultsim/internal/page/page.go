// Package page writes self-contained HTML pages, with no scripts and no use of the network.
package page

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/faultsim/faultsim/internal/charset"
	"github.com/faultsim/faultsim/scenarios"
)

//go:embed page.html
var layout string

// A page has its conclusion first.
type page struct {
	Title, Conclusion       string
	Alarms, Findings, Small []string
	Sections                []section
}

type section struct {
	Title       string
	Figures     []figure
	Table       [][]string // the header first; a row of one cell is a heading
	Notes, Code []string
}

func (p *page) write(w io.Writer) error {
	return template.Must(template.New("page").Parse(layout)).Execute(w, p)
}

func figures(charts ...*chart) (drawn []figure) {
	for _, c := range charts {
		if f, ok := c.render(); ok {
			drawn = append(drawn, f)
		}
	}
	return drawn
}

// reproduction gives the command and the scenario. It leaves out whatever cannot change the result.
func reproduction(program string, source scenarios.Source, command ...string) section {
	words := append([]string{program, command[0], source.File}, command[1:]...)
	for _, setting := range source.Settings {
		words = append(words, "--set", setting)
	}
	text, _ := charset.Decode(source.Text) // it has been decoded once already
	s := section{Title: "To reproduce this", Code: []string{shellescape.QuoteCommand(words), text}}
	if len(source.Files) > 0 {
		s.Notes = []string{"The scenario also reads " + strings.Join(slices.Sorted(maps.Keys(source.Files)), ", ") + "."}
	}
	return s
}

// timeLabel names an axis of time.
func timeLabel(what, unit string) string {
	if unit == "" {
		unit = "time units"
	}
	return fmt.Sprintf("%s (%s)", what, unit)
}
