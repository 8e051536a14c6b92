package ecc

// pairs takes the number of fatal pairs of faults to be Poisson.
type pairs struct {
	// The rates of fatal pairs, for each unit of time in which the first fault may have come.
	lasting, scrubbed float64
	scrub             float64
}

func (m Model) pairs(scrub float64) pairs {
	p := pairs{scrub: scrub}
	for _, first := range m.Faults {
		for _, second := range m.Faults {
			threat := second.rate() * (1 - 1/m.Symbols) / m.sharedPlaces(first, second)
			p.lasting += first.Permanent * threat
			p.scrubbed += first.Transient * threat
		}
	}
	return p
}

// sharedPlaces returns one over the chance that two faults share a word.
func (m Model) sharedPlaces(a, b Fault) float64 {
	return m.places(Fault{
		AllBanks:   a.AllBanks || b.AllBanks,
		AllRows:    a.AllRows || b.AllRows,
		AllColumns: a.AllColumns || b.AllColumns,
	})
}

func (p pairs) after(scrubs float64) func(float64) float64 {
	start := scrubs * p.scrub
	return func(since float64) float64 {
		time := start + since
		return -(p.lasting*time*time + p.scrubbed*start*p.scrub + p.scrubbed*since*since) / 2
	}
}
