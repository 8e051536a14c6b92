package catalog

import (
	"slices"

	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/modules"
)

// This file reads what a policy does with a pool of spares: to shrink, to grow again, and to retire copies.

// The words that spell out a default.
const (
	allCopies = "all"
	never     = "never"
)

const needsSpares = "needs a module with spares; add them, such as spares: 2 and repair: {mean: 48}, or remove this"

// pooled returns the modules that have spares.
func pooled(m modules.Machine) []modules.Module {
	return slices.DeleteFunc(slices.Clone(m.Modules), func(module modules.Module) bool { return module.Spares == nil })
}

// places returns the count of the module that can shrink, or else of the first.
func places(m modules.Machine) int {
	i := slices.IndexFunc(m.Modules, func(module modules.Module) bool { return module.Spares != nil })
	return m.Modules[max(0, i)].Copies()
}

// shrinking holds the indexes of two settings.
type shrinking struct{ minCopies, rejoin int }

func (r *reader) shrinking() (keys shrinking) {
	keys.minCopies = r.settingOrDefault(allCopies, OpenKey{Key: "min_copies", Axis: fewestCopies, Bounded: true})
	keys.rejoin = r.settingAt(r.node.Get("rejoin"), 1, OpenKey{Key: "rejoin", Axis: rejoiningCopies, Bounded: true})
	minCopies, rejoin, count := r.node.Get("min_copies"), r.node.Get("rejoin"), places(r.machine)
	if r.uses(keys.minCopies) {
		pools := len(pooled(r.machine))
		r.Require(!r.InMission, minCopies, "in a mission no job shrinks; remove it, or use study: task")
		r.Require(pools > 0, minCopies, needsSpares)
		r.Require(pools <= 1, minCopies, "needs just one module with spares, and %d have them; remove the others' spares, or this", pools)
		r.Require(minCopies.Or(0) <= float64(count), minCopies,
			"is past the count of the module with spares, which is %d; give a number from 1 to that, or all", count)
	}
	shrinks := r.uses(keys.minCopies) && minCopies.Or(1) < float64(count)
	r.needs("rejoin", shrinks)
	r.noteIdle("rejoin", !shrinks, "the job never shrinks; give a min_copies below count")
	if shrinks && rejoin.Or(1) > float64(count)-minCopies.Or(1) {
		r.Notes = append(r.Notes, "so many places as its rejoin are never empty, so "+r.spec.Name+" grows again only at reconfigurations")
	}
	return keys
}

// with returns both as 0 for a job that needs all its copies, which the solvers then take.
func (keys shrinking) with(m modules.Machine, s Settings) (minCopies, rejoin int) {
	minCopies = int(s[keys.minCopies])
	if minCopies == 0 || minCopies >= places(m) {
		return 0, 0
	}
	return minCopies, int(s[keys.rejoin])
}

// retireAfter reads the key of that name, and returns how its value follows from the settings: 0 for never.
func (r *reader) retireAfter() func(Settings) int {
	index := r.settingOrDefault(never, OpenKey{Key: "retire_after", Axis: removals, Unlimited: true})
	if r.uses(index) {
		n := r.node.Get("retire_after")
		r.Require(!r.InMission, n, "in a mission no copy is retired; remove it, or use study: task")
		r.Require(len(pooled(r.machine)) > 0, n, needsSpares)
	}
	beyondReach := float64(maxWhole)
	if r.spec.IsOpen(index) {
		beyondReach = mostRemovals
	}
	return func(s Settings) int {
		if s[index] >= beyondReach {
			return 0
		}
		return int(s[index])
	}
}

// settingOrDefault reads a key whose default may be spelt out as a word. The setting is then 0, as if it were left out.
func (r *reader) settingOrDefault(word string, ifOpen OpenKey) int {
	n := r.node.Get(ifOpen.Key)
	if n.Word() == word {
		n = nil
	}
	return r.settingAt(n, 0, ifOpen)
}

func fewestCopies(m modules.Machine) search.Axis {
	count := float64(places(m))
	return search.Axis{Min: 1, Max: count, Start: count, Integer: true}
}

// rejoiningCopies reach the count, at which the job never stops to grow, as one place at least is filled.
func rejoiningCopies(m modules.Machine) search.Axis {
	return search.Axis{Min: 1, Max: float64(places(m)), Start: 1, Integer: true}
}

// mostRemovals stands for never in a search.
const mostRemovals = 64

func removals(modules.Machine) search.Axis {
	return search.Axis{Min: 1, Max: mostRemovals, Start: mostRemovals, Integer: true}
}
