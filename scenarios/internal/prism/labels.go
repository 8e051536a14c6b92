package prism

import (
	"fmt"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

type labelReader struct {
	*Model
	index     map[string]int // by the number that PRISM's lines use, or the name that Storm's do
	names     map[string]bool
	storm     bool
	declaring bool // between Storm's #DECLARATION and #END
	starts    int
}

func (m *Model) readLabels(f File) error {
	r := &labelReader{Model: m, index: map[string]int{}, names: map[string]bool{}}
	last, err := f.lines(r.line)
	switch {
	case err != nil:
		return err
	case r.declaring:
		return f.errorf(last, "#DECLARATION has no #END; if the file is cut short, export it again")
	case r.starts != 1:
		return f.errorf(max(1, last), "%d states have the label init, and exactly one must; if the file is cut short, export it again", r.starts)
	}
	return nil
}

func (r *labelReader) line(fields []string) (complaint string) {
	switch {
	case r.Labels == nil && strings.EqualFold(fields[0], "#DECLARATION"):
		r.storm = true
		r.declaring = true
	case strings.EqualFold(fields[0], "#END"):
		r.declaring = false
	case isComment(fields):
	case r.declaring || r.Labels == nil:
		for _, field := range fields {
			if complaint := r.declare(field); complaint != "" {
				return complaint
			}
		}
	default:
		return r.labelState(fields)
	}
	return ""
}

func (r *labelReader) declare(field string) (complaint string) {
	key := field
	name := field
	if !r.declaring {
		number, quoted, ok := strings.Cut(field, "=")
		if !ok || len(quoted) < 3 || quoted[0] != '"' || quoted[len(quoted)-1] != '"' {
			return `the first line must declare the labels, like 0="init" 1="deadlock", or be Storm's #DECLARATION`
		}
		key = number
		name = quoted[1 : len(quoted)-1]
	}
	if r.names[name] {
		return fmt.Sprintf("the label %s is declared twice; declare it once", table.Quote(name))
	}
	if _, taken := r.index[key]; taken {
		return fmt.Sprintf("the label number %s is declared twice; give each label its own", table.Quote(key))
	}
	r.names[name] = true
	r.index[key] = len(r.Labels)
	r.Labels = append(r.Labels, name)
	r.Labelled = append(r.Labelled, nil)
	return ""
}

func (r *labelReader) labelState(fields []string) (complaint string) {
	number, hasColon := strings.CutSuffix(fields[0], ":")
	if !r.storm && (!hasColon || len(fields) == 1) {
		return "a line is `state: label ...`; if the file is cut short, export it again"
	}
	state, complaint := r.state(number)
	if complaint != "" {
		return complaint
	}
	for _, field := range fields[1:] {
		label, known := r.index[field]
		if !known {
			return fmt.Sprintf("the file declares no label %s", table.Quote(field))
		}
		r.Labelled[label] = append(r.Labelled[label], state)
		if strings.EqualFold(r.Labels[label], "init") {
			r.Start = state
			r.starts++
		}
	}
	return ""
}
