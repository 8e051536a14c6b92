package released

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/internal/charset"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// The releases' readers of tables and logs are not kept, as the estimates hardly depend on what those hold. A simple
// table of times is read here. Any other file is in doubt: today's reader may take it otherwise, or need a stand-in.

// replacing says which files get stand-ins.
type replacing int

const (
	nothing replacing = iota
	logs
	logsAndTables
)

// derivedMark is in the name of each file that is made here.
const derivedMark = " (derived "

// tables is how the files of one point were read.
type tables struct {
	files     *study.Files
	replacing replacing
	inDoubt   []string
	tableLost bool // nothing is known of some table's times
}

func (t *tables) doubt(file string) {
	if !slices.Contains(t.inDoubt, file) {
		t.inDoubt = append(t.inDoubt, file)
	}
}

// derive returns the name of a file that is made from another, or "" if it cannot be.
func (t *tables) derive(file, purpose string, from func(data []byte) []byte) string {
	name := file + derivedMark + purpose + ")"
	if !t.files.Derive(name, file, from) {
		return ""
	}
	return name
}

func (p *Point) rewriteTable(n *format.Node) (_ *format.Node, done bool) {
	switch {
	case strings.EqualFold(n.Key, "sweep") || strings.EqualFold(n.Key, "chain"):
		return n, true
	case strings.EqualFold(n.Get("dist").TextOr(""), "empirical"):
		return p.rewriteTimes(n), true
	case isGiven(n.Get("log")) && !strings.EqualFold(n.Get("replay").TextOr(""), "false"):
		return p.rewriteLog(n), false
	}
	return n, false
}

func (p *Point) rewriteTimes(n *format.Node) *format.Node {
	file, decimal := n.Get("file").TextOr(""), strings.ToLower(n.Get("decimal").TextOr(""))
	guided := isGiven(n.Get("column")) || isGiven(n.Get("where")) || isGiven(n.Get("failed"))
	readSimply := func(surely bool) string {
		if guided {
			return ""
		}
		return p.derive(file, fmt.Sprint("times ", decimal, surely), func(data []byte) []byte {
			return p.release.simpleTimes(data, decimal, surely)
		})
	}
	times := readSimply(true)
	if times == "" {
		p.doubt(file)
		if p.replacing != logsAndTables {
			return n
		}
		times = readSimply(false)
	}
	if times == "" {
		p.tableLost = true
		times = p.derive(file, "stand-in", func([]byte) []byte { return []byte("time\n1\n2\n") })
	}
	return keeping(n, "dist").With("file", n.Scalar(times)).With("decimal", n.Scalar("point"))
}

// keeping returns a mapping with only some of its keys.
func keeping(n *format.Node, keys ...string) *format.Node {
	kept := *n
	kept.Items = slices.DeleteFunc(slices.Clone(n.Items), func(item *format.Node) bool {
		return !slices.Contains(keys, strings.ToLower(item.Key))
	})
	return &kept
}

func (p *Point) rewriteLog(module *format.Node) *format.Node {
	log := module.Get("log")
	file := log.Get("file").TextOr(log.Text)
	p.doubt(file)
	if p.replacing == nothing {
		return module
	}
	standIn := log.Scalar(p.derive(file, "log", standInLog))
	var watched *format.Node
	for _, size := range []*format.Node{module.Get("count"), module.Get("common", "size"), log.Scalar("1")} {
		if isGiven(size) {
			watched = cmp.Or(watched, size)
		}
	}
	return module.With("log", keeping(log, "lengths").With("file", standIn).With("modules", watched))
}

// standInLog has about as many faults as the log, since that number is all that an estimate takes from it.
func standInLog(data []byte) []byte {
	const mostFaults, between = 10_000, 1000
	log := []byte("module,start,end\n")
	for i := range max(2, min(mostFaults, bytes.Count(data, []byte("\n"))-1)) {
		log = fmt.Appendf(log, "a,%d,%d\n", (i+1)*between, (i+1)*between+1)
	}
	return log
}

var (
	timeHeadings  = []string{"time", "times", "duration", "lifetime"}
	countHeadings = []string{"count", "counts", "quantity", "n"}
	unitSuffix    = regexp.MustCompile(`\s*[(\[].*[)\]]$`)
	// clearComma is a number whose comma cannot be one between thousands.
	clearComma = regexp.MustCompile(`^\d*,(\d{1,2}|\d{4,})$`)
)

// simpleTimes rewrites a table that has bare numbers under a heading for times, or under none. It returns nil for any other.
// With surely, it also refuses one whose other columns the release may have heeded.
func (r Release) simpleTimes(data []byte, decimal string, surely bool) []byte {
	text, _ := charset.Decode(data)
	for _, separator := range ";,\t|" {
		rows := splitRows(text, separator)
		header := slices.IndexFunc(rows, func(row []string) bool { return r.column(row, timeHeadings) >= 0 })
		if header < 0 {
			continue
		}
		time, count := r.column(rows[header], timeHeadings), r.column(rows[header], countHeadings)
		hasOthers := len(rows[header]) > 2 || len(rows[header]) == 2 && count < 0
		if surely && hasOthers && r != first {
			return nil
		}
		return rewriteRows(rows[header+1:], time, count, decimal)
	}
	rows := splitRows(text, ';')
	mayHideHeader := strings.Contains(text, "#")
	if len(rows) == 0 || mayHideHeader || slices.ContainsFunc(rows, func(row []string) bool { return len(row) > 1 }) {
		return nil
	}
	return rewriteRows(rows, 0, -1, decimal)
}

// splitRows returns the rows that are neither blank nor comments, or none if the quotes are amiss.
func splitRows(text string, separator rune) [][]string {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1
	rows, _ := reader.ReadAll()
	return slices.DeleteFunc(rows, func(row []string) bool {
		return strings.TrimSpace(strings.Join(row, "")) == "" || strings.HasPrefix(row[0]+" ", "# ")
	})
}

// column returns the place of one of some headings, or -1. The first release ignored a heading's unit.
func (r Release) column(header, headings []string) int {
	return slices.IndexFunc(header, func(cell string) bool {
		cell = strings.ToLower(strings.TrimSpace(cell))
		if r == first {
			cell = unitSuffix.ReplaceAllString(cell, "")
		}
		return slices.Contains(headings, cell)
	})
}

// rewriteRows returns nil unless each time and count is a bare number. The place of count is -1 if there is none.
func rewriteRows(rows [][]string, time, count int, decimal string) []byte {
	if slices.ContainsFunc(rows, func(row []string) bool { return len(row) <= max(time, count) }) {
		return nil
	}
	hasClearComma := slices.ContainsFunc(rows, func(row []string) bool { return clearComma.MatchString(row[time]) })
	hasPoint := slices.ContainsFunc(rows, func(row []string) bool { return strings.Contains(row[time], ".") })
	marks := strings.NewReplacer()
	if decimal == "comma" || decimal == "" && hasClearComma && !hasPoint {
		marks = strings.NewReplacer(".", "", ",", ".")
	}
	times := []byte("time,count\n")
	for _, row := range rows {
		cells := []string{row[time], "1"}
		if count >= 0 {
			cells[1] = row[count]
		}
		for i := range cells {
			cells[i] = marks.Replace(strings.TrimSpace(cells[i]))
			if _, err := strconv.ParseFloat(cells[i], 64); err != nil {
				return nil
			}
		}
		times = append(times, strings.Join(cells, ",")+"\n"...)
	}
	return times
}
