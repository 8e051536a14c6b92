package prism

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/internal/analytic/markov"
	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

const transitionForms = "a transition is `from to rate`, and perhaps an action, or a row is `from rate:to ...`; " +
	"if the file is cut short, export it again"

var (
	// PRISM names the type of model in a comment, and Storm on a line of its own.
	prismType = regexp.MustCompile(`(?i)^# ?(?:Transitions ?\((\w+)\)|(ctmc|dtmc|mdp)$)`)
	stormType = regexp.MustCompile(`(?i)^(?:ctmc|dtmc|mdp|pomdp|ctmdp|ma|smg)$`)
)

type transitionReader struct {
	*Model
	maxStates, maxTransitions int

	begun    bool // the first line has been read
	saysCTMC bool
	storm    bool // the file has no counts
	declared int
	room     int  // for transitions, going by the size of the file
	triples  bool // a line had the form `from to rate`
}

func (m *Model) readTransitions(f File, maxStates, maxTransitions int) error {
	r := &transitionReader{Model: m, maxStates: maxStates, maxTransitions: maxTransitions}
	r.room = bytes.Count(f.Data, []byte("\n")) + bytes.Count(f.Data, []byte(":"))
	last, err := f.lines(r.line)
	switch {
	case err != nil:
		return err
	case !r.begun || r.storm && len(m.Transitions) == 0:
		return f.errorf(max(1, last), "the file is empty; export it again")
	case r.storm:
		m.States = 0
		for _, t := range m.Transitions {
			m.States = max(m.States, t.From+1, t.To+1)
		}
	case len(m.Transitions) != r.declared:
		return f.errorf(last, "the file ends after %d of its %d transitions; it is truncated, so export it again", len(m.Transitions), r.declared)
	}
	if !r.saysCTMC && m.rowsSumToOne() {
		return f.errorf(1, "every row sums to 1, as the probabilities of a discrete-time chain (DTMC) do; export a model of type ctmc, "+
			"or, if these are rates, begin the file with the line # Transitions (CTMC)")
	}
	return nil
}

func (r *transitionReader) line(fields []string) (complaint string) {
	switch {
	case isComment(fields):
		if parts := prismType.FindStringSubmatch(strings.Join(fields, " ")); parts != nil {
			return r.modelType(parts[1] + parts[2])
		}
		return ""
	case !r.begun:
		r.begun = true
		return r.heading(fields)
	case len(fields) == 1 && !r.triples && !r.storm: // the row of a state that is never left
		_, complaint = r.state(fields[0])
		return complaint
	case len(fields) > 1 && strings.Contains(fields[1], ":"):
		return r.row(fields[0], fields[1:])
	case len(fields) == 3 || len(fields) == 4 && isAction(fields[3]):
		r.triples = true
		return r.add(fields[0], fields[1], fields[2])
	}
	return transitionForms
}

// isAction tells a name from an MDP's fourth number, or the rest of a rate with a space in it.
func isAction(field string) bool { return !strings.ContainsAny(field[:1], "0123456789./*+-") }

func (r *transitionReader) modelType(name string) (complaint string) {
	const remedy = "; only a continuous-time chain has rates, so export a model of type ctmc"
	switch name = strings.ToUpper(name); name {
	case "CTMC":
		r.saysCTMC = true
		return ""
	case "DTMC":
		return "this is a discrete-time chain (DTMC), whose numbers are probabilities" + remedy
	}
	return fmt.Sprintf("this model's type is %s, not CTMC%s", table.Quote(name), remedy)
}

func (r *transitionReader) heading(fields []string) (complaint string) {
	const wanted = "the first line must give the numbers of states and of transitions, or be Storm's `ctmc`"
	const remedy = "; export a CTMC with `prism model.sm -exportmodel model.tra,lab`"
	if len(fields) == 1 && stormType.MatchString(fields[0]) {
		r.storm = true
		r.States = r.maxStates // until the transitions tell
		return cmp.Or(r.modelType(fields[0]), r.reserve(r.maxTransitions))
	}
	if len(fields) == 3 {
		return wanted + ", and three numbers there mark an MDP or a missing line" + remedy
	}
	states, statesErr := strconv.Atoi(fields[0])
	transitions, transitionsErr := strconv.Atoi(fields[len(fields)-1])
	if len(fields) != 2 || statesErr != nil || transitionsErr != nil || states < 1 || transitions < 0 {
		return wanted + remedy
	}
	if states > r.maxStates || transitions > r.maxTransitions {
		return r.limits()
	}
	r.States = states
	r.declared = transitions
	return r.reserve(transitions)
}

// reserve makes room for at most so many transitions at once, since growing the list would copy it.
func (r *transitionReader) reserve(most int) (complaint string) {
	const bytesPerTransition = 24
	count := min(most, r.room)
	err := budget.Check(fmt.Sprintf("reading %d transitions", count), int64(count)*bytesPerTransition)
	if err != nil {
		return err.Error()
	}
	r.Transitions = slices.Grow(r.Transitions, count)
	return ""
}

func (r *transitionReader) limits() string {
	return fmt.Sprintf("the limits are %d states and %d transitions", r.maxStates, r.maxTransitions)
}

// row reads entries of the form rate:to or rate:to:action.
func (r *transitionReader) row(from string, entries []string) (complaint string) {
	for _, entry := range entries {
		rate, rest, ok := strings.Cut(entry, ":")
		if !ok {
			return transitionForms
		}
		to, _, _ := strings.Cut(rest, ":")
		if complaint := r.add(from, to, rate); complaint != "" {
			return complaint
		}
	}
	return ""
}

func (r *transitionReader) add(fromText, toText, rateText string) (complaint string) {
	from, complaint := r.state(fromText)
	if complaint != "" {
		return complaint
	}
	to, complaint := r.state(toText)
	if complaint != "" {
		return complaint
	}
	rate, ok := readRate(rateText)
	switch {
	case !ok:
		return fmt.Sprintf("the rate %s must be 0, or a number or fraction from 1e-60 to 1e60, and not negative", table.Quote(rateText))
	case r.storm && len(r.Transitions) == r.maxTransitions:
		return r.limits()
	case !r.storm && len(r.Transitions) == r.declared:
		return fmt.Sprintf("the first line declares only %d transitions; export the file again", r.declared)
	}
	r.Transitions = append(r.Transitions, markov.Transition{From: from, To: to, Rate: rate})
	return ""
}

// readRate reads a number, or a fraction such as 1/4000.
func readRate(text string) (rate float64, ok bool) {
	const least, most = 1e-60, 1e60
	above, below, isFraction := strings.Cut(text, "/")
	rate, err := strconv.ParseFloat(above, 64)
	if err != nil {
		return 0, false
	}
	if isFraction {
		divisor, err := strconv.ParseFloat(below, 64)
		if err != nil || divisor <= 0 {
			return 0, false
		}
		rate /= divisor
	}
	if rate == 0 { // as typed, or by underflow
		digits, _, _ := strings.Cut(strings.ToLower(above), "e")
		return 0, strings.Trim(digits, "+-0.") == ""
	}
	return rate, rate >= least && rate <= most
}

// rowsSumToOne passes over the states that are never left.
func (m *Model) rowsSumToOne() bool {
	const rounding = 2e-3 // of thirds typed as 0.333
	sums := make([]float64, m.States)
	for _, t := range m.Transitions {
		sums[t.From] += t.Rate
	}
	found := false
	for _, sum := range sums {
		if sum > 0 && math.Abs(sum-1) > rounding {
			return false
		}
		found = found || sum > 0
	}
	return found
}
