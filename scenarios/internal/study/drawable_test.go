package study

import (
	"errors"
	"testing"

	"github.com/faultsim/faultsim/faults/fit"
)

func TestExposuresAndTruncatedTimesAreNotDrawn(t *testing.T) {
	for want, o := range map[error]fit.Observation{
		errPooled:    fit.Pooled(4, 1000)[0],
		errTruncated: {Time: 5, Failed: true, Count: 1, Truncation: 9},
	} {
		var drawn drawable
		drawn.add(o)
		if _, err := drawn.distribution(); !errors.Is(err, want) {
			t.Errorf("%+v: got %v, want %v", o, err, want)
		}
	}
}
