package scenarios

import (
	"embed"
	"fmt"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

//go:embed examples/*.yaml
var examples embed.FS

// List returns the names of the embedded scenarios.
func List() (names []string) {
	entries, _ := examples.ReadDir("examples")
	for _, entry := range entries {
		names = append(names, strings.TrimSuffix(entry.Name(), ".yaml"))
	}
	return names
}

// Embedded returns the text of an embedded scenario.
func Embedded(name string) ([]byte, error) {
	text, err := examples.ReadFile("examples/" + name + ".yaml")
	if err != nil {
		nearest, _ := table.Nearest(name, List())
		return nil, &InputError{File: name,
			Message: fmt.Sprintf("no such file or embedded scenario; did you mean %q? `faultsim list` names them all", nearest)}
	}
	return text, nil
}
