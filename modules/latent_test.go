package modules

import (
	"strings"
	"testing"

	"github.com/faultsim/faultsim/faults"
)

// strikingOnce has one brief fault, whose error is latent unless the latency is 0.
func strikingOnce(at, latency float64) Module {
	m := Module{Faults: faults.Process{Arrival: always(at), IntermittentShare: 1, IntermittentActive: always(0), Benign: always(1e6)}}
	if latency > 0 {
		m.Latent = 1
		m.Latency = always(latency)
	}
	return m
}

// The second checkpoint is complete at 22, and a restore takes 2.
func TestLatentErrorsDuringTheRestoreOfASpoiledCheckpoint(t *testing.T) {
	for name, c := range map[string]struct {
		first, second Module
		want          string
	}{
		"an undetected error is restored, still latent": {strikingOnce(18, 10), strikingOnce(24, 0),
			"18 latent, 24 error, 28 error, 30 error"},
		"it falls due in the restore": {strikingOnce(18, 7), strikingOnce(24, 0),
			"18 latent, 24 error, 25 error, 27 error"},
		"an older one falls due while a detected one is restored": {strikingOnce(17, 8), strikingOnce(18, 6),
			"17 latent, 18 latent, 24 error, 25 error, 27 error"},
		"a newer one does": {strikingOnce(18, 6), strikingOnce(19, 6),
			"18 latent, 19 latent, 24 error, 25 error, 27 error"},
		"one that arose in the restore does": {strikingOnce(18, 6), strikingOnce(24.5, 0.5),
			"18 latent, 24 error, 24.5 latent, 25 error, 27 error"},
		"errors due at one instant are one incident": {strikingOnce(18, 6), strikingOnce(19, 5),
			"18 latent, 19 latent, 24 error, 26 error"},
	} {
		t.Run(name, func(t *testing.T) {
			story, _, _ := play(t, machineOf(30, c.first, c.second), Plan{Interval: 10}, Action{Kind: RollBack})
			if !strings.HasPrefix(story, c.want) {
				t.Errorf("got  %s\nwant %s", story, c.want)
			}
		})
	}
}
