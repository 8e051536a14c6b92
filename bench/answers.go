package main

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/faultsim/faultsim/scenarios/result"
)

// standardErrors is how far an estimate may stray. A right one goes further once in 150,000 times.
const standardErrors = 4.5

// result reads the rows and the replications from what a build of faultsim printed.
func (c *contender) result() (*result.Result, error) {
	var printed struct {
		Replications int64 `json:"replications"`
		Rows         []struct {
			result.Row
			Point json.RawMessage `json:"point"` // hides the row's own, which JSON cannot fill
		} `json:"results"`
	}
	if err := json.Unmarshal(c.output, &printed); err != nil {
		return nil, fmt.Errorf("%s: %w", c.program, err)
	}
	r := &result.Result{Replications: printed.Replications}
	for _, row := range printed.Rows {
		r.Rows = append(r.Rows, row.Row)
	}
	return r, nil
}

// estimated returns the first row that has an estimate of a measure.
func (c *contender) estimated(measure string) (*result.Row, error) {
	r, err := c.result()
	if err != nil {
		return nil, err
	}
	for _, row := range r.Rows {
		if row.Measure == measure && row.Estimate != nil {
			return &row, nil
		}
	}
	return nil, fmt.Errorf("%s gives no estimate of %s", c.program, measure)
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

// checkSameModel holds the release's exact values to today's, which shows that both did the same job.
func checkSameModel(ours, released *contender) error {
	now, err := ours.result()
	if err != nil {
		return err
	}
	then, err := released.result()
	if err != nil {
		return err
	}
	compared := 0
	for _, old := range then.Rows {
		row := counterpart(now, &old)
		if row == nil || row.Exact == nil || old.Exact == nil {
			continue
		}
		if !nearExact(row, float64(*old.Exact), exactError(&old)) {
			return fmt.Errorf("%s %s is %g, but %g in the release", row.Policy, row.Measure, *row.Exact, *old.Exact)
		}
		compared++
	}
	if compared == 0 {
		return fmt.Errorf("%s and %s share no exact value", ours.program, released.program)
	}
	return nil
}

func counterpart(r *result.Result, row *result.Row) *result.Row {
	if row.At == nil {
		return r.Row(string(row.Policy), row.Measure)
	}
	return r.Row(string(row.Policy), row.Measure, float64(*row.At))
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
