package course

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func randomLevels(t *rapid.T) []Level {
	levels := make([]Level, rapid.IntRange(1, 4).Draw(t, "levels"))
	period := 1
	for i := range levels {
		levels[i].Every = 1
		if i > 0 {
			levels[i].Every = rapid.IntRange(1, 3).Draw(t, "every")
		}
		period *= levels[i].Every
		levels[i].Drain = float64(period*rapid.IntRange(0, 4).Draw(t, "drain")) / 4
	}
	return levels
}

// The store is held to lists of copies that are kept one by one.
func TestTheStoreHoldsWhatEachCheckpointLeft(t *testing.T) {
	type held struct{ checkpoint, toDrain float64 }
	rapid.Check(t, func(t *rapid.T) {
		levels := randomLevels(t)
		c := NewSchedule(levels, false, 0)
		s, p := NewStore(c), New(0, c, Accounts{})
		p.Begin(1e6, 1)
		s.Begin()
		copies := make([][]held, len(levels))
		copies[len(levels)-1] = []held{{}}
		for range 30 {
			for range rapid.IntRange(0, 30).Draw(t, "quarters of work") {
				p.Offset += 0.25
				for i := range copies {
					for j := range copies[i] {
						copies[i][j].toDrain -= 0.25
					}
					if p.Offset == 1 && math.Mod(p.Piece+1, c.periods[i]) == 0 {
						copies[i] = append(copies[i], held{p.Piece + 1, levels[i].Drain})
					}
				}
				p.Piece += math.Floor(p.Offset)
				p.Offset -= math.Floor(p.Offset)
			}
			for i := range rapid.IntRange(0, len(levels)-1).Draw(t, "levels lost") {
				s.Empty(i, p.Piece)
				copies[i] = nil
			}
			back := rapid.IntRange(0, 2).Draw(t, "back")
			want, wantLevel := -1.0, 0
			for i := range copies {
				copies[i] = slices.DeleteFunc(copies[i], func(h held) bool { return h.toDrain > 0 || h.checkpoint > p.Earlier(back) })
				if n := len(copies[i]); n > 0 && copies[i][n-1].checkpoint > want {
					want, wantLevel = copies[i][n-1].checkpoint, i
				}
			}
			if got, level := s.Find(back, &p); got != want || level != wantLevel {
				t.Fatalf("got checkpoint %g on level %d, want %g on %d", got, level, want, wantLevel)
			}
			s.RollBack(want)
			p.Piece, p.Offset = want, 0
		}
	})
}
