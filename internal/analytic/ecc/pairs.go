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

// Crowding returns about how many other fatal pairs, by a time, share a fault with any one. Such pairs are one failure,
// so a life that is not exact holds only while this is small. A dead chip among frequent upsets makes it huge.
func (l Life) Crowding(time float64) float64 {
	m := l.model
	unscrubbed := time
	if l.scrub > 0 {
		unscrubbed = min(time, l.scrub)
	}
	var pairs, crowded float64
	for _, f := range m.Faults {
		var ofPermanent, ofTransient float64 // the faults that one meets
		for _, other := range m.Faults {
			chance := (1 - 1/m.Symbols) / m.sharedPlaces(f, other)
			ofPermanent += chance * other.rate() * time
			ofTransient += chance * (other.Permanent*time + other.Transient*unscrubbed)
		}
		pairs += f.Permanent*ofPermanent + f.Transient*ofTransient
		crowded += f.Permanent*ofPermanent*ofPermanent + f.Transient*ofTransient*ofTransient
	}
	if pairs == 0 {
		return 0
	}
	return crowded / pairs
}
