package lineup

import (
	"strings"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules"
)

func TestAReplayedLogIsNoted(t *testing.T) {
	var m modules.Module
	m.Faults.Log = &faults.Log{}
	notes := HardwareNotes(modules.Machine{Modules: []modules.Module{m}}, 10)
	if len(notes) != 1 || !strings.Contains(notes[0], "replayed record") {
		t.Errorf("got %q", notes)
	}
}
