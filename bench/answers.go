package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/faultsim/faultsim/scenarios/result"
)

// standardErrors is how far an estimate may stray. A right one goes further once in 150,000 times.
const standardErrors = 4.5

// rounding is the share by which two builds' exact values may differ, beyond their stated errors.
const rounding = 1e-9

// A printout is the rows that a build of faultsim printed.
type printout struct {
	Rows []printedRow `json:"results"`
}

type printedRow struct {
	result.Row
	Point json.RawMessage `json:"point"` // hides the row's own, which JSON cannot fill
}

func (c *contender) printout() (*printout, error) {
	var p printout
	if err := json.Unmarshal(c.output, &p); err != nil {
		return nil, fmt.Errorf("%s: %w", c.program, err)
	}
	return &p, nil
}

// result leaves out the points, so it suits a run that has only one.
func (p *printout) result() *result.Result {
	var r result.Result
	for _, printed := range p.Rows {
		r.Rows = append(r.Rows, printed.Row)
	}
	return &r
}

// first returns the first row of a measure, or nil.
func (p *printout) first(measure string) *printedRow {
	for _, r := range p.Rows {
		if r.Measure == measure {
			return &r
		}
	}
	return nil
}

// label tells a row from the others of its printout.
func (r *printedRow) label() string {
	label := fmt.Sprintf("%s %s %s", r.Point, r.Policy, r.Measure)
	if r.At != nil {
		label += fmt.Sprintf(" at %g", *r.At)
	}
	return strings.Join(strings.Fields(label), " ")
}

// checkPeer holds each line of a peer (policy, measure, at, mean, standard error) to the exact value.
func checkPeer(peer *contender, solved *result.Result) error {
	for line := range strings.SplitSeq(strings.TrimSpace(string(peer.output)), "\n") {
		var policy, measure string
		var at, mean, stdError float64
		if _, err := fmt.Sscan(line, &policy, &measure, &at, &mean, &stdError); err != nil {
			return fmt.Errorf("%s: %q: %w", peer.program, line, err)
		}
		policy = strings.Trim(policy, "-") // a dash stands for no policy
		row := solved.Row(policy, measure)
		if at != 0 {
			row = solved.Row(policy, measure, at)
		}
		if row == nil || row.Exact == nil {
			return fmt.Errorf("%s: %q has no exact value", peer.program, line)
		}
		if !nearExact(row, mean, standardErrors*stdError) {
			return fmt.Errorf("%s: %q is off the exact value, %g", peer.program, line, *row.Exact)
		}
	}
	return nil
}

// checkSameAnswers holds the release's values to today's, which shows that both did the same job.
func checkSameAnswers(now, then *printout) error {
	released := map[string]*result.Row{}
	for _, r := range then.Rows {
		released[r.label()] = &r.Row
	}
	compared := 0
	for _, r := range now.Rows {
		old := released[r.label()]
		if old == nil {
			continue
		}
		var value, oldValue result.Number
		var agree bool
		switch {
		case r.Exact != nil && old.Exact != nil:
			value, oldValue = *r.Exact, *old.Exact
			agree = nearExact(&r.Row, float64(oldValue), exactError(old)) || within(rounding, value, oldValue)
		case sampled(&r.Row) && sampled(old):
			value, oldValue = *r.Estimate, *old.Estimate
			agree = math.Abs(float64(value-oldValue)) <= standardErrors*math.Hypot(float64(*r.StdError), float64(*old.StdError))
		default:
			continue
		}
		if !agree {
			return fmt.Errorf("%s is %g, but %g in the release", r.label(), value, oldValue)
		}
		compared++
	}
	if compared == 0 {
		return errors.New("faultsim and the release share no value")
	}
	return nil
}

func sampled(row *result.Row) bool {
	return row.Estimate != nil && row.StdError != nil && *row.StdError > 0
}

func nearExact(row *result.Row, value, allowance float64) bool {
	exact := float64(*row.Exact)
	return value == exact || math.Abs(value-exact) <= allowance+exactError(row)
}

func exactError(row *result.Row) float64 {
	if row.ExactError == nil {
		return 0
	}
	return float64(*row.ExactError)
}

// within says whether a value is off its reference by at most a share of that.
func within(share float64, value, reference result.Number) bool {
	return math.Abs(float64(value/reference)-1) <= share
}
