// Package prism reads a continuous-time chain from PRISM's explicit .tra and .lab files.
package prism

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/analytic/markov"
	"github.com/faultsim/faultsim/faults/table"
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
}

// Read reads a model within the given limits.
func Read(tra, lab File, maxStates, maxTransitions int) (*Model, error) {
	m := &Model{}
	if err := m.readTransitions(tra, maxStates, maxTransitions); err != nil {
		return nil, err
	}
	return m, m.readLabels(lab)
}

// lines calls read with the fields of each line that is not blank or a comment,
// and turns its complaint into an error. It returns the number of the last line.
func (f File) lines(read func(fields []string) (complaint string)) (last int, err error) {
	text, err := table.Decode(f.Data)
	if err != nil {
		return 0, f.errorf(0, "%v", err)
	}
	for line := range strings.Lines(text) {
		last++
		if fields := strings.Fields(line); len(fields) > 0 && fields[0][0] != '#' {
			if complaint := read(fields); complaint != "" {
				return last, f.errorf(last, "%s", complaint)
			}
		}
	}
	return last, nil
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

func (m *Model) readTransitions(f File, maxStates, maxTransitions int) error {
	declared := -1
	last, err := f.lines(func(fields []string) (complaint string) {
		if declared < 0 {
			var statesErr, transitionsErr error
			m.States, statesErr = strconv.Atoi(fields[0])
			declared, transitionsErr = strconv.Atoi(fields[len(fields)-1])
			if len(fields) != 2 || statesErr != nil || transitionsErr != nil || m.States < 1 || declared < 0 {
				return "the first line must give the numbers of states and of transitions; export a CTMC with -exporttrans"
			}
			if m.States > maxStates || declared > maxTransitions {
				return fmt.Sprintf("the limits are %d states and %d transitions", maxStates, maxTransitions)
			}
			return ""
		}
		if len(fields) < 3 || len(fields) > 4 {
			return "a transition is `from to rate`, and perhaps an action; if the file is cut short, export it again"
		}
		var t markov.Transition
		if t.From, complaint = m.state(fields[0]); complaint == "" {
			t.To, complaint = m.state(fields[1])
		}
		var err error
		if t.Rate, err = strconv.ParseFloat(fields[2], 64); err != nil || !(t.Rate >= 0 && t.Rate <= 1e60) || t.Rate > 0 && t.Rate < 1e-60 {
			return fmt.Sprintf("the rate %s must be 0, or a number from 1e-60 to 1e60, and not negative", table.Quote(fields[2]))
		}
		if m.Transitions = append(m.Transitions, t); len(m.Transitions) > declared {
			return fmt.Sprintf("the first line declares only %d transitions; export the file again", declared)
		}
		return complaint
	})
	if err == nil && declared < 0 {
		return f.errorf(max(1, last), "the file is empty; export it again")
	}
	if err == nil && len(m.Transitions) != declared {
		return f.errorf(max(1, last), "the file ends after %d of its %d transitions; it is truncated, so export it again", len(m.Transitions), declared)
	}
	return err
}

func (m *Model) readLabels(f File) error {
	index, starts := map[string]int{}, 0
	last, err := f.lines(func(fields []string) (complaint string) {
		if m.Labels == nil {
			for _, field := range fields {
				number, name, ok := strings.Cut(field, "=")
				if !ok || len(name) < 3 || name[0] != '"' || name[len(name)-1] != '"' {
					return `the first line must declare the labels, like 0="init" 1="deadlock"`
				}
				index[number], m.Labels, m.Labelled = len(m.Labels), append(m.Labels, name[1:len(name)-1]), append(m.Labelled, nil)
			}
			return ""
		}
		number, ok := strings.CutSuffix(fields[0], ":")
		if !ok || len(fields) == 1 {
			return "a line is `state: label ...`; if the file is cut short, export it again"
		}
		state, complaint := m.state(number)
		for _, field := range fields[1:] {
			label, ok := index[field]
			if !ok {
				return fmt.Sprintf("the first line declares no label %s", table.Quote(field))
			}
			if m.Labelled[label] = append(m.Labelled[label], state); strings.EqualFold(m.Labels[label], "init") {
				m.Start, starts = state, starts+1
			}
		}
		return complaint
	})
	if err == nil && starts != 1 {
		return f.errorf(max(1, last), "%d states have the label init, and exactly one must; if the file is cut short, export it again", starts)
	}
	return err
}
