package study

import (
	"fmt"
	"strings"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// This file has what a module is taken to be where it does not say.

func kindOf(module *format.Node) modules.Kind {
	return modules.Kind(module.Get("kind").TextOr(format.DefaultKind))
}

// permanentByDefault reports that nothing says how long the faults of a module or a domain last.
func permanentByDefault(n *format.Node) bool {
	return !hasKinds(n) && !replays(n) && n.Get("array") == nil
}

// noteDefaults says, in one note, what was assumed of the modules.
func (r *Reader) noteDefaults(list *format.Node, all []modules.Module) {
	var kindless, permanent, permanentCommon []string
	for i, n := range list.Items {
		m := all[i]
		if n.Get("kind") == nil {
			kindless = append(kindless, m.Name)
		}
		switch {
		case permanentByDefault(n) && !m.Faults.Never():
			permanent = append(permanent, m.Name)
		case m.Common != nil && !hasKinds(n) && !hasKinds(n.Get("common")):
			permanentCommon = append(permanentCommon, m.Name)
		}
	}
	var assumed []string
	switch len(kindless) {
	case 0:
	case len(all):
		assumed = append(assumed, "kind: "+format.DefaultKind)
	default:
		assumed = append(assumed, "kind: "+format.DefaultKind+" for "+fewNames(kindless))
	}
	switch len(permanent) {
	case 0:
	case len(all):
		assumed = append(assumed, "permanent faults")
	default:
		assumed = append(assumed, "permanent faults in "+fewNames(permanent))
	}
	if permanentCommon != nil {
		assumed = append(assumed, "permanent common faults in "+fewNames(permanentCommon))
	}
	if assumed != nil {
		r.Notes = append(r.Notes, "by default this assumes "+strings.Join(assumed, ", and "))
	}
}

func fewNames(names []string) string {
	const mostListed = 3
	if len(names) > mostListed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:mostListed], ", "), len(names)-mostListed)
	}
	return strings.Join(names, ", ")
}
