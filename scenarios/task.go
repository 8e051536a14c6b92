package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/sim"
)

// A taskStudy runs a workload under each of some policies.
type taskStudy struct {
	machine   modules.Machine
	known     modules.Machine // as the policies take it to be
	policies  []policySpec
	objective objective
	at        []float64
	levels    []float64
	run       runSpec
	notes     []string
	unit      string
}

func (r *reader) taskStudy(root *node, run runSpec, at []float64, extra []policySpec) *taskStudy {
	t := &taskStudy{at: at, run: run, unit: root.Get("unit").TextOr("")}
	t.run.maxEvents = cmp.Or(run.maxEvents, modules.DefaultMaxEvents)
	actual, known, byName := r.modules(root.Get("modules"))
	if r.err != nil {
		return t
	}
	t.machine = modules.Machine{Modules: actual, Workload: r.workload(root.Get("workload"), byName), Costs: readCosts(root.Get("costs"))}
	t.known = t.machine
	t.known.Modules = known
	for i, m := range actual {
		r.require(m.Latent == 0 || m.Latency != nil || m.Scrub > 0 || len(t.machine.Workload.Mix) > 0, root.Get("modules").Items[i],
			"coverage is below 1, so it needs a latency, such as latency: {mean: 5}; {rate: 0} means that such errors are never noticed")
	}
	if r.err != nil {
		return t
	}
	t.policies = append(r.policies(root, t.machine), extra...)
	t.objective = r.objective(root)
	if t.levels = root.Get("quantiles").Numbers(); root.Get("quantiles") == nil {
		t.levels = append(slices.DeleteFunc(slices.Clone(at), func(x float64) bool { return x <= 0 || x >= 1 }), 0.5, 0.9, 0.99)
	}
	if t.objective.level > 0 {
		t.levels = append(t.levels, t.objective.level)
	}
	slices.Sort(t.levels)
	t.levels, t.notes = slices.Compact(t.levels), slices.Concat(r.notes, t.newHardwareNotes())
	if !math.IsInf(t.recordLength(), 1) {
		t.notes = append(t.notes, "the intervals hold for the replayed record, and leave out how another record of the same hardware would differ")
	}
	return t
}

// recordLength returns the length of the shortest log that is replayed, or +Inf.
func (t *taskStudy) recordLength() float64 {
	length := math.Inf(1)
	for _, m := range t.machine.Modules {
		if m.Faults.Log != nil {
			length = min(length, m.Faults.Log.Until)
		}
	}
	return length
}

// newHardwareNotes warns where it matters that a large group starts out new, as a cluster in service is not.
func (t *taskStudy) newHardwareNotes() (notes []string) {
	for _, m := range t.machine.Modules {
		if _, exponential := m.Faults.Rate(); exponential || m.Faults.Log != nil || m.Copies() < 10 {
			continue
		}
		span := t.work() * float64(t.tasks())
		if ratio := m.Faults.Arrival.CDF(span) / -math.Expm1(-span/m.Faults.Arrival.Mean()); ratio > 1.5 || ratio < 1/1.5 {
			notes = append(notes, fmt.Sprintf("every %s starts out new, and is then %.2g times as likely to be struck as at its mean rate; hardware in service may differ", m.Name, ratio))
		}
	}
	return notes
}

// A taskExperiment is a task study whose policies are built.
type taskExperiment struct {
	*taskStudy
	contenders []*contender
	// oracle knows the true faults. Learning policies are measured against it.
	oracle  *contender
	choices []Choice
	columns taskColumns
}

// A contender is a policy, and where its observations lie in a row.
type contender struct {
	name   string
	policy modules.Policy
	absent string // why there is no policy
	policyColumns
}

func (t *taskStudy) prepare(choices []Choice) (experiment, error) {
	e := &taskExperiment{taskStudy: t, choices: choices}
	for _, spec := range t.policies {
		c, settled := &contender{name: spec.name}, 0
		for _, choice := range choices {
			if value := spec.settings.field(choice.Key); choice.Policy == spec.name && value != nil {
				*value, settled = choice.Value, settled+1
			}
		}
		var err error
		if settled < len(spec.open) {
			c.absent = "no solver applies, so its best settings must be found by simulation; use run"
		} else if c.policy, err = spec.build(t.known, spec.settings); err != nil && spec.node != nil {
			return nil, spec.node.Errorf("%v", err)
		} else if err != nil || c.policy == nil {
			return nil, cmp.Or(err, errors.New("the policy "+spec.name+" is nil"))
		}
		if e.contenders = append(e.contenders, c); c.learns() && e.oracle == nil {
			e.oracle = &contender{policy: policies.NewLeeShin(t.known, false)}
		}
	}
	e.layOut()
	return e, nil
}

func (c *contender) learns() bool {
	switch c.policy.(type) {
	case *policies.LeeShinMLE, *policies.LeeShinBayes:
		return true
	}
	return false
}

func (t *taskStudy) tasks() int { return t.machine.Workload.Tasks }

func (t *taskStudy) work() float64 { return t.machine.Workload.Length().Mean() }

func (t *taskStudy) fixedWork() bool {
	_, fixed := t.machine.Workload.Length().(dist.Constant)
	return fixed
}

// faultFree reports that nothing is left to chance.
func (t *taskStudy) faultFree() bool {
	for i, g := range t.machine.Groups() {
		if voter := t.machine.Modules[i].Voter; !g.Never() || voter != nil && voter != (dist.Exponential{}) {
			return false
		}
	}
	return t.fixedWork()
}

// leastTime returns the completion time without faults, or 0 if that is random.
func (t *taskStudy) leastTime(plan modules.Plan) float64 {
	switch {
	case !t.fixedWork():
		return 0
	case t.machine.Redundant():
		return t.work() + float64(max(1, plan.Votes))*t.machine.Costs.Vote
	}
	return t.work() + (modules.Pieces(t.work(), plan.Interval)-1)*t.machine.Costs.Checkpoint
}

func (e *taskExperiment) trace(key sim.Key, replication uint64, log func(string) func(modules.Event)) error {
	for _, c := range e.contenders {
		s, err := modules.NewSimulator(e.machine, c.policy, key)
		if err != nil {
			return err
		}
		events, record := 0, log(c.name)
		s.MaxEvents = traceBudget
		s.Trace(func(event modules.Event) { events++; record(event) })
		s.Reset(replication)
		for task := 0; task < e.tasks() && err == nil && events < traceBudget; task++ {
			_, err = s.RunTask()
		}
		if err := unlessUnfinished(err); err != nil {
			return err
		}
	}
	return nil
}
