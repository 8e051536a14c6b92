package scenarios

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/faultsim/faultsim/analytic/houshin"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/gonum/floats"
)

// A retryStudy follows one retry across several modules. A row holds, for each
// time, whether the retry has succeeded and how long it has lasted; then the time to clear.
type retryStudy struct {
	machine   modules.Machine
	at        []float64
	required  float64
	hasCost   bool
	permanent bool
	maxEvents int64
	unit      string
	notes     []string
}

func (r *reader) retryStudy(root *node, run runSpec, at []float64) *retryStudy {
	list := root.Get("modules")
	actual, _, _ := r.modules(list)
	s := &retryStudy{machine: modules.Machine{Modules: actual, Costs: readCosts(root.Get("costs"))}, at: at, notes: r.notes, unit: root.Get("unit").TextOr(""),
		required: root.Get("required_success").Or(0), hasCost: root.Get("costs", "reconfigure") != nil, maxEvents: cmp.Or(run.maxEvents, 1_000_000)}
	for i, m := range actual {
		r.require(m.Kind != modules.TMR, list.Items[i], "a retry study has no voting; use cpu, memory or io, or study: task")
		if s.permanent = s.permanent || m.Faults.PermanentShare > 0; m.Latent > 0 || m.Timeout > 0 {
			s.notes = append(s.notes, "a retry study follows faults, not errors, so coverage and timeouts play no part")
		}
	}
	r.require(s.required == 0 || s.hasCost, root.Get("required_success"), "needs costs.reconfigure, which is not given; add the cost of giving up")
	r.require(len(at) > 0 || !s.permanent || s.hasCost, root, "with permanent faults a retry may never end, so give the times to report, such as at: [1, 10]")
	return s
}

func (s *retryStudy) choose(context.Context, int) ([]Choice, error) { return nil, nil }

func (s *retryStudy) prepare([]Choice) (experiment, error) { return s, nil }

func (s *retryStudy) lastAt() float64 { return slices.Max(append([]float64{0}, s.at...)) }

func (s *retryStudy) model(key sim.Key) batch.Model {
	var endless, stuck atomic.Bool // as in a task study, one such replication settles the matter
	last := s.lastAt()
	return batch.Model{Layout: stats.Layout{Columns: 2*len(s.at) + 1}, NewReplicator: func() batch.Replicator {
		simulator, err := modules.NewRetrySimulator(s.machine.Modules, key)
		if err != nil {
			return func(uint64, []float64) error { return err }
		}
		return func(index uint64, row []float64) error {
			var time float64
			err := modules.ErrUnfinished
			if simulator.MaxEvents = s.maxEvents; !s.permanent && !endless.Load() {
				time, err = simulator.ClearTime(index, math.Inf(1))
			}
			if row[2*len(s.at)] = time; err != nil {
				if row[2*len(s.at)] = math.Inf(1); !endless.Load() {
					endless.Store(true)
				}
				if simulator.MaxEvents = max(s.maxEvents, modules.DefaultMaxEvents); !stuck.Load() {
					time, err = simulator.ClearTime(index, last)
				}
			}
			for i, t := range s.at {
				row[2*i], row[2*i+1] = indicator(time <= t), min(time, t)
			}
			if err != nil {
				stuck.Store(true)
				floats.AddConst(math.Inf(1), row)
			}
			return nil
		}
	}}
}

func (s *retryStudy) estimate(sheet *sheet, t *stats.Tally) {
	if len(s.at) > 0 && t.Unfinished(0) {
		row := sheet.row("", "retry_success", s.lastAt()).note("no estimate: a retry took too many events to get this far; report earlier times, or raise run.max_events")
		row.Verdict, row.check.unfinished = stats.Inconclusive, true
		return
	}
	for i, at := range s.at {
		sheet.row("", "retry_success", at).proportion(t.Proportion(2 * i)).headline()
	}
	for i, at := range s.at {
		sheet.row("", "retry_time", at).mean(t.Mean(2*i+1), 0).atMost(at)
	}
	switch column := 2 * len(s.at); {
	case s.permanent:
	case t.Unfinished(column):
		sheet.row("", "clear_time").notef("no estimate: a retry had not ended after %d events (run.max_events)", s.maxEvents).Verdict = stats.Inconclusive
	default:
		sheet.row("", "clear_time").mean(t.Mean(column), 0).headline()
	}
}

func (s *retryStudy) solve(sheet *sheet) {
	sheet.notes = append(sheet.notes, s.notes...)
	for _, measure := range []string{"retry_success", "retry_time"} {
		for _, at := range s.at {
			sheet.row("", measure, at)
		}
	}
	if !s.permanent {
		sheet.row("", "clear_time")
	}
	if s.hasCost {
		sheet.row("", "retry_worthwhile")
	}
	if s.required > 0 {
		sheet.row("", "retry_period")
	}
	groups, err := policies.HouShinGroups(s.machine)
	var solver *houshin.Solver
	if err == nil {
		solver, err = houshin.New(groups)
	}
	if err != nil {
		sheet.unchecked("", noExactValue(err))
		sheet.conclusion = s.conclude(sheet)
		return
	}
	s.solveWith(sheet, solver, func(row *Row, value, jump float64) { row.exact(solved(value), jump) })
	if sheet.wantCurves {
		s.addCurves(sheet, solver)
	}
	if s.permanent {
		if shortcut, err := houshin.NewShortcut(groups); err == nil {
			s.solveWith(sheet, shortcut, func(row *Row, value, _ float64) { row.Approximate = known(value) })
		}
	} else if mean, longest, err := solver.ClearTime(); err != nil {
		sheet.row("", "clear_time").check.why = noExactValue(err)
	} else {
		sheet.row("", "clear_time").exact(solved(mean), 2*longest)
	}
	sheet.conclusion = s.conclude(sheet)
}

// solveWith fills in what both the exact model and the paper's shortcut give.
func (s *retryStudy) solveWith(sheet *sheet, solver *houshin.Solver, set func(row *Row, value, jump float64)) {
	answer := func(row *Row, value, jump float64, err error) {
		if err != nil {
			row.check.why = noExactValue(err)
		} else {
			set(row, value, jump)
		}
	}
	for _, at := range s.at {
		point, err := solver.At(at)
		answer(sheet.row("", "retry_success", at), point.Reached, 1, err)
		answer(sheet.row("", "retry_time", at), point.Waited, at, err)
	}
	if s.hasCost {
		period, _, err := solver.Period(0, s.machine.Costs.Reconfigure)
		answer(sheet.row("", "retry_worthwhile"), indicator(period > 0), 0, err)
	}
	if s.required > 0 {
		row := sheet.row("", "retry_period")
		if period, whyNot, err := solver.Period(s.required, s.machine.Costs.Reconfigure); whyNot == "" {
			answer(row, period, 0, err)
		} else if row.Exact == nil && row.check.why == "" {
			row.check.why = "there is none: " + whyNot
		}
	}
}

func (s *retryStudy) addCurves(sheet *sheet, solver *houshin.Solver) {
	success, time := Curve{Measure: "retry_success"}, Curve{Measure: "retry_time"}
	for _, t := range evenly(s.lastAt(), 80) {
		point, err := solver.At(t)
		if err != nil || len(s.at) == 0 {
			return
		}
		success.X, success.Y, time.Y = append(success.X, t), append(success.Y, point.Reached), append(time.Y, point.Waited)
	}
	time.X = success.X
	sheet.curves = append(sheet.curves, success, time)
}

func (s *retryStudy) conclude(sheet *sheet) string {
	if s.required > 0 {
		switch row := sheet.row("", "retry_period"); {
		case row.Exact != nil:
			return fmt.Sprintf("Retry for %s: that is the least period that pays and succeeds with probability %g.", withUnit(row.Exact.Rounded(0, 4), s.unit), s.required)
		case sheet.row("", "retry_worthwhile").Exact != nil:
			return fmt.Sprintf("No retry period both pays and succeeds with probability %g.", s.required)
		}
	}
	var verdict string
	if s.hasCost {
		if worthwhile := sheet.row("", "retry_worthwhile").Exact; worthwhile != nil && *worthwhile == 1 {
			verdict = " Retrying pays."
		} else if worthwhile != nil {
			verdict = " Retrying does not pay; reconfigure at once."
		}
	}
	switch {
	case len(s.at) > 0:
		return fmt.Sprintf("A retry of %s succeeds with probability %s.%s", withUnit(Number(s.lastAt()).Rounded(0, 6), s.unit), sheet.row("", "retry_success", s.lastAt()).Phrase(), verdict)
	case s.permanent:
		return strings.TrimSpace(verdict)
	}
	return fmt.Sprintf("The mean time until no fault is active is %s.%s", withUnit(sheet.row("", "clear_time").Phrase(), s.unit), verdict)
}

func (s *retryStudy) trace(key sim.Key, replication uint64, log func(string) func(modules.Event)) error {
	simulator, err := modules.NewRetrySimulator(s.machine.Modules, key)
	if err != nil {
		return err
	}
	record := log("")
	simulator.Trace(record)
	simulator.MaxEvents = traceBudget
	time, err := simulator.ClearTime(replication, math.Inf(1))
	if err == nil && !math.IsInf(time, 1) {
		record(modules.Event{Time: time, Kind: modules.EventFinish, Detail: "no fault is active"})
	}
	return unlessUnfinished(err)
}
