package scenarios

import (
	"cmp"
	"errors"
	"math"
	"strings"
	"time"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/faults/table"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// A reader turns a checked tree into models, and checks what spans several keys.
// It keeps the first error and goes on, so that its callers read straight through.
type reader struct {
	files *files
	unit  float64 // in seconds; 0 if the scenario has no unit of time
	notes []string
	err   error
}

func (r *reader) fail(err error) { r.err = cmp.Or(r.err, err) }

func (r *reader) require(holds bool, at *node, format string, args ...any) {
	if !holds && r.err == nil {
		r.err = at.Errorf(format, args...)
	}
}

// names finds things by name, in any letter case.
type names struct {
	all   []string
	index map[string]int
}

// add returns the name's index, and whether it is new.
func (n *names) add(name string) (index int, added bool) {
	if index, ok := n.index[strings.ToLower(name)]; ok {
		return index, false
	}
	if n.index == nil {
		n.index = map[string]int{}
	}
	n.index[strings.ToLower(name)], n.all = len(n.all), append(n.all, name)
	return len(n.all) - 1, true
}

func (r *reader) lookUp(in *names, name *node, what string) int {
	index, ok := in.index[strings.ToLower(name.Text)]
	if !ok && r.err == nil {
		nearest, _ := table.Nearest(name.Text, in.all[:min(len(in.all), 100_000)])
		r.err = name.Errorf("there is no %s %s; did you mean %s?", what, table.Quote(name.Text), table.Quote(nearest))
	}
	return index
}

func (r *reader) unique(in *names, name string, item *node) string {
	_, added := in.add(name)
	r.require(added, item, "the name %s is taken; give each item a name of its own", table.Quote(name))
	return name
}

// distribution returns nil for an absent key.
func (r *reader) distribution(n *node) dist.Dist {
	if n == nil {
		return nil
	}
	var d dist.Dist = dist.Constant{Value: n.Or(0)}
	get := func(key string) float64 { return n.Get(key).Or(0) }
	switch family := n.Get("dist").TextOr("exponential"); {
	case !n.IsMapping():
	case family == "exponential":
		r.require((n.Get("rate") == nil) != (n.Get("mean") == nil), n, "give either rate or mean")
		d = dist.Exponential{Rate: n.Get("rate").Or(1 / n.Get("mean").Or(1))}
	case family == "weibull":
		d = dist.Weibull{Shape: get("shape"), Scale: get("scale")}
	case family == "gamma":
		d = dist.Gamma{Shape: get("shape"), Scale: get("scale")}
	case family == "lognormal":
		d = dist.Lognormal{Mu: get("mu"), Sigma: get("sigma")}
	case family == "uniform":
		d = dist.Uniform{Min: get("min"), Max: get("max")}
	case family == "constant":
		d = dist.Constant{Value: get("value")}
	default:
		d = r.empirical(n)
	}
	if bad := (*dist.ParameterError)(nil); errors.As(d.Validate(), &bad) {
		r.fail(cmp.Or(n.Get(bad.Name), n).Errorf("%v", bad))
	}
	if shape := n.Get("shape"); shape != nil {
		r.require(shape.Or(0) >= 0.01 && shape.Or(0) <= 1e6, shape, "must lie from 0.01 to 1e6; for a fixed time use {dist: constant, value: ...}")
	}
	r.require(d == dist.Exponential{} || d.Mean() <= 10*format.Largest, n, "its mean is above 1e60; for an event that never comes use {rate: 0}")
	return d
}

// ending is for a time that must come to an end.
func (r *reader) ending(n *node, otherwise string) dist.Dist {
	d := r.distribution(n)
	r.require(d != dist.Exponential{}, n, "rate 0 means that it never ends; %s", otherwise)
	return d
}

// passing is for a time that repeats, and so must not always be 0.
func (r *reader) passing(n *node, d dist.Dist) dist.Dist {
	r.require(d == nil || d.Mean() > 0, n, "is always 0; give a time above 0")
	return d
}

type sampleKey struct{ file, decimal string }

func (r *reader) empirical(n *node) dist.Dist {
	key := sampleKey{n.Get("file").Text, n.Get("decimal").TextOr("")}
	d, err := r.files.samples.get(key, func() (*dist.Empirical, error) {
		path, data, err := r.files.read(n.Get("file"), key.file)
		if err != nil {
			return nil, err
		}
		sample, _, err := fit.ReadSample(path, data, table.Options{Decimal: key.decimal})
		if err != nil {
			return nil, err
		}
		if failures, censored := sample.Counts(); censored > 0 || failures > 5e7 {
			return nil, n.Errorf("%s has censored times, or over 5e7; fit a distribution to them with `faultsim fit`", path)
		}
		var times []float64
		for _, o := range sample {
			for range int(o.Count) {
				times = append(times, o.Time)
			}
		}
		return dist.NewEmpirical(times), nil
	})
	if r.fail(err); err != nil {
		return dist.Constant{Value: 1}
	}
	return d
}

type logKey struct {
	file    string
	options fit.LogOptions
}

func (r *reader) log(n *node, copies int) *faults.Log {
	key := logKey{n.Get("file").TextOr(n.Text), fit.LogOptions{
		Options: table.Options{Decimal: n.Get("decimal").TextOr(""), Dates: n.Get("dates").TextOr("")},
		Modules: copies, From: n.Get("from").TextOr(""), Until: n.Get("until").TextOr(""), Unit: time.Duration(math.Round(r.unit * 1e9)),
	}}
	record, err := r.files.logs.get(key, func() (*fit.Record, error) {
		path, data, err := r.files.read(n, key.file)
		if err != nil {
			return nil, err
		}
		return fit.ReadLog(path, data, key.options)
	})
	if r.fail(err); err != nil {
		return nil
	}
	r.require(!record.Timestamps || r.unit > 0, n, "the log has timestamps, so the scenario needs a unit of time; add a line such as unit: h")
	for _, note := range record.Assumed {
		r.notes = append(r.notes, key.file+": "+note)
	}
	return &record.Log
}

// modules returns the modules as they are simulated, and as policies know them:
// one with both a log and an arrival is run on the log, and known by the arrival.
func (r *reader) modules(list *node) (actual, known []modules.Module, byName *names) {
	byName = &names{}
	r.require(len(list.Items) > 0, list, "is empty; give at least one module")
	var copies, held int
	for _, n := range list.Items {
		m := modules.Module{
			Name: r.unique(byName, n.Get("name").TextOr(n.Get("kind").Text), n), Kind: modules.Kind(n.Get("kind").Text),
			Count: int(n.Get("count").Or(0)), Faults: r.process(n),
			Latent: 1 - n.Get("coverage").Or(1), Latency: r.distribution(n.Get("latency")),
			ECC: n.Get("ecc").Or(0), Scrub: n.Get("scrub").Or(0), Timeout: n.Get("timeout").Or(0),
			Voter: r.passing(n.Get("voter"), r.distribution(n.Get("voter"))),
		}
		model := m
		if log := n.Get("log"); log != nil && n.Get("replay").TextOr("true") == "true" {
			if m.Faults.Log = r.log(log, m.Count); m.Faults.Log != nil {
				m.Count, model.Count = m.Faults.Log.Modules, m.Faults.Log.Modules
			}
			if m.Faults.Arrival == nil || m.Faults.Recorded() {
				model = m
			}
			if n.Get("log", "lengths").TextOr("") == "recorded" {
				m.Faults.TransientShare, m.Faults.IntermittentShare, m.Faults.PermanentShare = 0, 0, 0
			}
		}
		r.require(m.Faults.Arrival != nil || m.Faults.Log != nil, n, "needs an arrival, such as arrival: {mean: 1000}, or a log to replay")
		r.require(n.Get("replay") == nil || n.Get("log") != nil, n, "has replay but no log; add log: FILE")
		r.require(m.Kind != modules.TMR || len(list.Items) == 1, n, "a tmr module makes up the whole machine; remove the other modules")
		if err := model.Faults.Validate(); err != nil {
			r.fail(n.Errorf("%v", err))
		}
		copies, held = copies+m.Copies(), held+m.Copies()*m.Faults.Capacity()
		r.require(copies <= maxCopies && held <= maxHeldFaults, n, "a machine may have %d modules in all, with room for %d faults", maxCopies, maxHeldFaults)
		actual, known = append(actual, m), append(known, model)
	}
	return actual, known, byName
}

func (r *reader) process(n *node) faults.Process {
	const permanent = "count such faults as permanent"
	benign := n.Get("intermittent", "benign")
	return faults.Process{
		Arrival: r.passing(n.Get("arrival"), r.distribution(n.Get("arrival"))), MaxFaults: int(n.Get("max_faults").Or(1)),
		TransientShare: n.Get("transient", "share").Or(0), TransientActive: r.ending(n.Get("transient", "active"), permanent),
		IntermittentShare: n.Get("intermittent", "share").Or(0), IntermittentActive: r.ending(n.Get("intermittent", "active"), permanent),
		Benign: r.passing(benign, r.distribution(benign)), PermanentShare: n.Get("permanent", "share").Or(0),
	}
}

func (r *reader) workload(n *node, moduleNames *names) modules.Workload {
	work, mix := n.Get("work"), n.Get("mix")
	w := modules.Workload{
		Work: r.passing(work, r.ending(work, "give a rate above 0")), Instructions: n.Get("instructions").Or(0),
		Tasks: int(n.Get("tasks").Or(1)), Deadline: n.Get("deadline").Or(0),
	}
	r.require((work == nil) != (w.Instructions == 0), n, "give either work, or instructions with a mix")
	r.require(w.Instructions == 0 || mix != nil, n, "instructions need a mix, which says how long they take and what they use")
	var shares float64
	for _, c := range mix.List() {
		class := modules.Class{Name: c.Get("name").TextOr(""), Share: c.Get("share").Or(0), Time: c.Get("time").Or(0), Unretryable: c.Get("unretryable").Or(0)}
		for _, name := range c.Get("uses").Items {
			class.Uses = append(class.Uses, r.lookUp(moduleNames, name, "module"))
		}
		shares, w.Mix = shares+class.Share, append(w.Mix, class)
	}
	r.require(mix == nil || math.Abs(shares-1) <= 1e-9, mix, "the shares sum to %.10g; make them sum to 1", shares)
	return w
}

func readCosts(n *node) modules.Costs {
	return modules.Costs{Retry: n.Get("retry").Or(0), Restore: n.Get("restore").Or(0), Reconfigure: n.Get("reconfigure").Or(0),
		Checkpoint: n.Get("checkpoint").Or(0), Vote: n.Get("vote").Or(0)}
}
