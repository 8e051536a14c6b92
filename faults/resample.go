package faults

import (
	"math"
	"sort"

	"github.com/faultsim/faultsim/sim"
)

// Resample returns another record that the same hardware might have left: so many equal blocks of
// this one, each from a random start and wrapping round (Politis and Romano's circular bootstrap).
// Blocks keep bursts together. Logs that are given equal streams stay in step.
func (l *Log) Resample(blocks int, stream *sim.Stream) *Log {
	other := &Log{Modules: l.Modules, Until: l.Until}
	length := l.Until / float64(blocks)
	for block := range blocks {
		from := stream.Float64() * l.Until
		begin := float64(block) * length
		end := min(l.Until, float64(block+1)*length)
		first := sort.Search(len(l.Faults), func(i int) bool { return l.Faults[i].Start >= from })
		for i := range l.Faults {
			f := l.Faults[(first+i)%len(l.Faults)]
			offset := f.Start - from
			if first+i >= len(l.Faults) {
				offset += l.Until
			}
			if offset >= length {
				break
			}
			start := math.Min(begin+offset, end)
			other.Faults = append(other.Faults, Entry{Module: f.Module, Start: start, End: min(l.Until, start+(f.End-f.Start))})
		}
	}
	return other
}
