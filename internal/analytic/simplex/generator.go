package simplex

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// A scene is one place in the task, with what the policy would do there about each cause.
type scene struct {
	*solver
	scripts  []script
	resolved map[circumstances]*incident
}

func (s *solver) scripts(at place) (all []script) {
	for _, c := range s.causes {
		all = append(all, s.script(at, c))
	}
	return all
}

func (s *solver) sceneAt(at place) *scene {
	v := &scene{solver: s, scripts: s.scripts(at), resolved: map[circumstances]*incident{}}
	for i, c := range s.causes {
		if s.Modules[c.module].Latent == 0 {
			continue
		}
		standIn := slices.Index(s.causes, s.latentTypes[s.latentTypeOf(c)])
		if !slices.Equal(v.scripts[i], v.scripts[standIn]) {
			s.shape.tellsApart = true
			s.fail(errWiden)
		}
	}
	return v
}

func (v *scene) incident(c circumstances) *incident {
	if v.resolved[c] == nil {
		v.resolved[c] = v.resolve(v.scripts[slices.Index(v.causes, c.cause)], c)
	}
	return v.resolved[c]
}

// generator returns the rates, for each unit of progress here, of changing state, of giving up and of the rewards.
func (v *scene) generator() dense.Matrix {
	g := dense.New(len(v.states), v.width)
	for i, from := range v.states {
		row := g.Row(i)
		for _, t := range v.hardware.conditions[from.condition].transitions {
			row[i] -= t.rate
			if !t.onset {
				row[v.stateAt[state{t.to, from.pending, from.age}]] += t.rate
				continue
			}
			latent := v.Modules[t.module].Latent
			if latent > 0 {
				row[v.stateAt[v.afterLatent(from, t.cause, t.to)]] += t.rate * latent
			}
			v.addPrompt(row, t.rate*(1-latent), t.cause, state{t.to, from.pending, from.age})
		}
		for _, latentType := range v.pendings[from.pending] {
			rate := v.latencyRate(latentType)
			row[i] -= rate
			v.addDetected(row, rate, latentType, from)
		}
	}
	return g
}

// afresh returns a row for each entry: the faults that are active raise their errors at once.
func (v *scene) afresh() dense.Matrix {
	rows := dense.New(len(v.entries), v.width)
	for i, condition := range v.entries {
		suspects, guessed := v.hardware.suspects(v.hardware.conditions[condition], v.reversed)
		v.guessed = v.guessed || guessed
		at, undetected := state{condition: condition}, 1.0
		for _, c := range suspects {
			latent := v.Modules[c.module].Latent
			v.addPrompt(rows.Row(i), undetected*(1-latent), c, at)
			undetected *= latent
			if undetected == 0 {
				break
			}
			at = v.afterLatent(at, c, condition)
		}
		rows.Row(i)[v.stateAt[at]] += undetected
	}
	return rows
}

// addEnds adds all that comes of an incident but for successful retries. It returns the condition's row in the incident.
func (v *scene) addEnds(row []float64, weight float64, c circumstances, condition int) int {
	in := v.incident(c)
	i, _ := slices.BinarySearch(v.beginnings[c.cause], condition)
	floats.AddScaled(row[len(v.states):], weight, in.ends.Row(i))
	for after, chance := range in.undone.Row(i) {
		if chance != 0 {
			row[v.stateAt[state{condition: after}]] += weight * chance
		}
	}
	v.spent += float64(2 * v.width)
	return i
}

// addPrompt adds an error that is detected at once. A latent one that falls due during its retry is detected straight after.
func (v *scene) addPrompt(row []float64, weight float64, why cause, at state) {
	if weight == 0 {
		return
	}
	c := circumstances{cause: why, age: at.age}
	i := v.addEnds(row, weight, c, at.condition)
	kept := v.incident(c).kept.Row(i)
	pending := v.pendings[at.pending]
	for _, latentType := range pending {
		c.falling += v.latencyRate(latentType)
	}
	for after, undetected := range v.incident(c).kept.Row(i) {
		if kept[after] == 0 {
			continue
		}
		row[v.stateAt[state{after, at.pending, at.age}]] += weight * undetected
		for _, latentType := range pending {
			if rate := v.latencyRate(latentType); rate > 0 {
				due := circumstances{cause: v.latentTypes[latentType], latent: true, age: at.age}
				v.addEnds(row, weight*(kept[after]-undetected)*rate/c.falling, due, after)
			}
		}
	}
}

// addDetected adds a latent error that falls due at work. No retry undoes it.
func (v *scene) addDetected(row []float64, weight float64, latentType int, at state) {
	c := circumstances{cause: v.latentTypes[latentType], latent: true, age: at.age}
	correction := v.corrections[latentType]
	if correction.Data == nil {
		v.addEnds(row, weight, c, at.condition)
		return
	}
	for condition, share := range correction.Row(at.condition) {
		if share != 0 {
			v.addEnds(row, weight*share, c, condition)
		}
	}
}
