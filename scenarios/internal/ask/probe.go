package ask

import (
	"cmp"
	"fmt"
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
)

// standIn takes the place of what only a run can tell. Most functions are finite there.
const standIn = 0.61803

// A probe is the scope in which an expression is tried as the scenario is read. It notes the rows that are asked for.
type probe struct {
	*Question
	varies bool
	err    error // says more than that a name is unknown
}

// checkReference does not count on the trial, which ends early if a stand-in gives no finite value.
func (p *probe) checkReference(reference expr.Reference) error {
	if reference.Argument == nil {
		if _, known := p.Value(reference.Name); !known {
			return cmp.Or(p.err, p.unknown(reference.Name))
		}
		return nil
	}
	if _, isMeasure := p.Measure(reference.Name); !isMeasure {
		return nil // the trial knows the functions too, so it has the better advice
	}
	inner := &probe{Question: p.Question}
	at, err := reference.Argument.Eval(inner)
	if inner.varies {
		return fmt.Errorf("the at of %s must be known before the run, so it can use no measure or setting; give numbers and parameters",
			reference.Name)
	}
	if err == nil { // else it may use the index of a sum, which the trial supplies
		p.checkNature(reference.Name, at.Nature)
		p.At(reference.Name, at.Number)
	}
	return p.err
}

func (p *probe) unknown(name string) error {
	if nearest, found := format.Suggest(name, p.Names()); found {
		return fmt.Errorf("%q is unknown; did you mean %q?", name, nearest)
	}
	return fmt.Errorf("%q is no parameter, output, setting or measure of this study; define it under parameters", name)
}

func (p *probe) checkNature(name string, at expr.Nature) {
	m, _ := p.Measure(name)
	switch {
	case !at.Known || at.Power == 0 || m.At == measures.NoArgument:
	case m.At != measures.AtTime:
		p.fail("%s takes a %s, which has no unit; write it as in %s", name, m.AtTitle, example(m))
	case at != expr.Time:
		p.fail("%s takes a time; write it as in %s", name, example(m))
	}
}

func (p *probe) fail(message string, args ...any) {
	p.err = cmp.Or(p.err, fmt.Errorf(message, args...))
}

// Value implements [expr.Scope].
func (p *probe) Value(name string) (expr.Value, bool) {
	if value, found := p.parameters.Value(name); found {
		return value, true
	}
	if i, found := p.outputAt[name]; found {
		p.varies = p.varies || p.outputs[i].trial.varies
		return p.outputs[i].trial.Value, true
	}
	if _, found := findSetting(p.settings, name); found {
		p.varies = true
		return expr.Value{Number: standIn}, true
	}
	m, found := p.Measure(name)
	if !found {
		return expr.Value{}, false
	}
	if p.takesUsualAt(m) {
		return p.At(name, p.UsualAt)
	}
	// A retry limit that does not depend on the work left has a row without an at.
	if m.At != measures.NoArgument && m.Limit == "" {
		p.fail("%s needs its %s; write it as in %s", name, m.AtTitle, example(m))
		return expr.Value{}, false
	}
	p.varies = true
	p.Need(m)
	return expr.Value{Number: standIn, Nature: natureOf(m, 0)}, true
}

func (q *Question) takesUsualAt(m measures.Measure) bool {
	return q.UsualAt > 0 && m.At == measures.AtTime
}

// At implements [expr.Scope].
func (p *probe) At(name string, at float64) (expr.Value, bool) {
	m, found := p.Measure(name)
	switch {
	case !found:
	case m.At == measures.NoArgument:
		p.fail("%s takes nothing in brackets; remove them, or write * before them", name)
	case !isAt(m.At, at):
		p.fail("%.7g is no %s of %s; write it as in %s", at, m.AtTitle, name, example(m))
	case len(p.needed) > keys.MaxAt:
		p.fail("the expressions ask for over %d rows of each policy, which is the limit", keys.MaxAt)
	default:
		p.varies = true
		p.Need(m, at)
		return expr.Value{Number: standIn, Nature: natureOf(m, at)}, true
	}
	return expr.Value{}, false
}

// Names implements [expr.Scope].
func (p *probe) Names() []string { return p.names() }

func isAt(kind measures.Argument, at float64) bool {
	switch kind {
	case measures.AtLevel:
		return at > 0 && at < 1
	case measures.AtPower:
		return at == 2 || at == 3
	case measures.AtState:
		return at >= 0 && at == math.Trunc(at)
	default:
		return at >= 0 && at <= format.Largest
	}
}

func example(m measures.Measure) string {
	typical := map[measures.Argument]string{measures.AtTime: "1000", measures.AtLevel: "0.99", measures.AtPower: "2", measures.AtState: "0"}
	return m.Name + "(" + typical[m.At] + ")"
}
