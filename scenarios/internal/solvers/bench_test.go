package solvers_test

import (
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/try"
)

func BenchmarkKorensFigures(b *testing.B) {
	for _, name := range []string{"koren-figure-1", "koren-figure-2"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				try.Solve(b, try.Load(b, name))
			}
		})
	}
}
