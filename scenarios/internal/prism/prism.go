// Package prism reads a continuous-time chain from the explicit .tra and .lab files of PRISM or Storm,
// or from the one .pexp file in which PRISM joins them.
package prism

import (
	"bytes"
	"fmt"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/internal/analytic/markov"
	"github.com/faultsim/faultsim/internal/charset"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// A Model is a chain and its labels.
type Model struct {
	States      int
	Start       int
	Transitions []markov.Transition
	Labels      []string
	Labelled    [][]int // the states with each label
}

// A File is a name for messages, and contents.
type File struct {
	Name string
	Data []byte

	section string // the only one to read, in lower case; "" for the whole file
}

// Read reads a model within the given limits.
func Read(tra, lab File, maxStates, maxTransitions int) (*Model, error) {
	m := &Model{}
	if err := m.readTransitions(tra, maxStates, maxTransitions); err != nil {
		return nil, err
	}
	return m, m.readLabels(lab)
}

// ReadCombined reads a model from one file, in which a comment such as "# Labels" begins each section.
func ReadCombined(f File, maxStates, maxTransitions int) (*Model, error) {
	tra := File{f.Name, f.Data, "transitions"}
	lab := File{f.Name, f.Data, "labels"}
	return Read(tra, lab, maxStates, maxTransitions)
}

var sectionHeading = regexp.MustCompile(`(?i)^# ?(transitions|labels|states|observations|(?:state|transition) rewards|reward structure)` +
	`(?: ?[("].*)?$`)

// lines calls read with the fields of each line that is not blank,
// and turns its complaint into an error. It returns the number of the last line.
func (f File) lines(read func(fields []string) (complaint string)) (last int, err error) {
	inSection := f.section == ""
	found := inSection
	for piece := range f.pieces() {
		text, err := charset.Decode(piece)
		if err != nil {
			return 0, f.errorf(0, "%v", err)
		}
		for line := range strings.Lines(text) {
			last++
			fields := strings.Fields(line)
			if len(fields) == 0 {
				continue
			}
			if f.section != "" && isComment(fields) {
				if heading := sectionHeading.FindStringSubmatch(strings.Join(fields, " ")); heading != nil {
					inSection = strings.EqualFold(heading[1], f.section)
					found = found || inSection
				}
			}
			if !inSection {
				continue
			}
			if complaint := read(fields); complaint != "" {
				return last, f.errorf(last, "%s", complaint)
			}
		}
	}
	if !found {
		return last, f.errorf(0, "no line \"# %s\" begins a section; export the whole model with `prism model.sm -exportmodel model.pexp`",
			f.section)
	}
	return last, nil
}

// pieces cuts the file at line ends, so that it is not decoded into a second whole copy.
// Only the wide encodings, which have zero bytes, must be decoded in one piece.
func (f File) pieces() iter.Seq[[]byte] {
	const pieceSize = 1 << 20
	return func(yield func([]byte) bool) {
		rest := f.Data
		narrow := bytes.IndexByte(rest, 0) < 0
		for narrow && len(rest) > pieceSize {
			lineEnd := bytes.IndexByte(rest[pieceSize:], '\n')
			if lineEnd < 0 {
				break
			}
			end := pieceSize + lineEnd + 1
			if !yield(rest[:end]) {
				return
			}
			rest = rest[end:]
		}
		yield(rest)
	}
}

func (f File) errorf(line int, format string, args ...any) error {
	return &table.Error{File: f.Name, Line: line, Message: fmt.Sprintf(format, args...)}
}

func (m *Model) state(text string) (state int, complaint string) {
	state, err := strconv.Atoi(text)
	if err != nil || state < 0 || state >= m.States {
		return 0, fmt.Sprintf("there is no state %s; states run from 0 to %d", table.Quote(text), m.States-1)
	}
	return state, ""
}

func isComment(fields []string) bool { return fields[0][0] == '#' }
