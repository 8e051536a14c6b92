package mission

import (
	"errors"
	"testing"

	"github.com/faultsim/faultsim/analytic"
)

func TestTooManyRecoveriesAreDeclined(t *testing.T) {
	m := Simplex{
		Module: analytic.Module{ArrivalRate: 0.35, PermanentShare: 1}, Copies: 1, Spares: Unlimited,
		Work: 10, Period: 20, Deadline: 20, Pieces: 1000, Interval: 0.01, Checkpoint: 0.001, Restore: 0.0007,
	}
	if _, err := m.Solve(); !errors.Is(err, errManyOperations) {
		t.Errorf("got %v, want %v", err, errManyOperations)
	}
}
