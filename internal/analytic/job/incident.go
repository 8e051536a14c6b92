package job

import (
	"cmp"
	"math"
	"slices"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// An incident is what follows a fault, on average.
type incident struct {
	rate                 float64
	timeout, reconfigure float64
	depths               []float64 // the chance that it empties so many levels
}

// A cause is a source whose fault begins an incident.
type cause struct {
	Source
	module int
	common bool
	share  float64 // of the incidents
}

// causes returns the sources that can fail, and their total rate.
func (m Model) causes() (causes []cause, rate float64) {
	for i, module := range m.Modules {
		for _, c := range []cause{{Source: module.Copies, module: i}, {Source: module.Domains, module: i, common: true}} {
			if c.totalRate() > 0 {
				causes = append(causes, c)
				rate += c.totalRate()
			}
		}
	}
	for i := range causes {
		causes[i].share = causes[i].totalRate() / rate
	}
	return causes, rate
}

func (s Source) totalRate() float64 { return float64(s.Count) * s.Rate }

// held returns the chance that one sound copy or domain holds a fault after some time.
func (s Source) held(time float64) float64 {
	if s.TransientShare == 0 || time == 0 {
		return -math.Expm1(-s.Rate * time)
	}
	// The states are sound, with a transient fault, and with one that stays.
	generator := dense.Matrix{Rows: 3, Cols: 3, Data: []float64{
		-s.Rate, s.Rate * s.TransientShare, s.Rate * (1 - s.TransientShare),
		s.VanishRate, -s.VanishRate, 0,
		0, 0, 0,
	}}
	after := generator.Scaled(time).Exp()
	return min(1, after.At(0, 1)+after.At(0, 2))
}

// An outcome is a value and its chance.
type outcome struct{ value, chance float64 }

// greatest returns the distribution of the greatest value, among that of the first cause and those of the others that join in its timeout.
func (m Model) greatest(first cause, others []cause, valueOf func(cause) float64) []outcome {
	others = slices.Clone(others)
	slices.SortFunc(others, func(a, b cause) int { return cmp.Compare(valueOf(b), valueOf(a)) })
	var outcomes []outcome
	noneYet := 1.0
	for _, other := range others {
		if valueOf(other) <= valueOf(first) {
			break
		}
		logAbsent := float64(other.Count) * math.Log1p(-other.held(m.Modules[first.module].Timeout))
		outcomes = append(outcomes, outcome{valueOf(other), -noneYet * math.Expm1(logAbsent)})
		noneYet *= math.Exp(logAbsent)
	}
	return append(outcomes, outcome{valueOf(first), noneYet})
}

func (m Model) reconfigureTime(c cause) float64 { return m.Modules[c.module].Reconfigure }

func (m Model) meanIncident() incident {
	causes, rate := m.causes()
	mean := incident{rate: rate, depths: make([]float64, len(m.Levels))}
	for _, first := range causes {
		mean.timeout += first.share * m.Modules[first.module].Timeout
		for _, time := range m.greatest(first, causes, m.reconfigureTime) {
			mean.reconfigure += first.share * time.chance * time.value
		}
		for _, depth := range m.greatest(first, causes, func(c cause) float64 { return float64(c.Depth) }) {
			mean.depths[int(depth.value)] += first.share * depth.chance
		}
	}
	return mean
}
