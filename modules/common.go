package modules

import (
	"errors"
	"fmt"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/detection"
)

// CommonGroups returns a group for each module that has common faults, in their
// order, with one member for each domain. No code corrects such a fault, but it
// is harmless while the module is not in use.
func (m Machine) CommonGroups() []faults.Group {
	var groups []faults.Group
	for i, module := range m.Modules {
		if module.Common == nil {
			continue
		}
		g := faults.Group{Process: module.Common.Faults, Count: module.Domains()}
		g.Harmless = 1 - (1-g.Harmless)*m.usage(i)
		g.InService = g.InService || module.Faults.InService
		groups = append(groups, g)
	}
	return groups
}

func (m Module) domainSize() int {
	if m.Kind.Votes() {
		return m.Voters()
	}
	return m.Copies() / m.Domains()
}

// domainName names the domain that begins at a copy.
func (m Module) domainName(first int) string {
	if m.domainSize() == 1 {
		return copyName(m, first)
	}
	return fmt.Sprintf("%s[%d..%d]", m.Name, first, first+m.domainSize()-1)
}

func (m Module) validateCommon() error {
	c := m.Common
	switch {
	case c == nil:
		return nil
	case m.Kind.Votes() && c.Size != 0 && c.Size != m.Voters():
		return fmt.Errorf("the size of a domain is %d; that of a module that votes is all %d replicas", c.Size, m.Voters())
	case !m.Kind.Votes() && (c.Size < 0 || c.Size > 0 && m.Copies()%c.Size != 0):
		return fmt.Errorf("the size of a domain is %d; it must divide the %d copies", c.Size, m.Copies())
	case c.Faults.Array != nil:
		return errors.New("common faults need an arrival, not an array")
	case c.Faults.Log != nil || c.Faults.Capacity() > 1:
		return errors.New("a domain holds one common fault at a time, and replays no log")
	}
	process := c.Faults
	process.InService = process.InService || m.Faults.InService
	if err := process.Validate(); err != nil {
		return fmt.Errorf("common faults: %w", err)
	}
	return nil
}

// sources returns one for each of Groups, and then for each of CommonGroups.
func (m Machine) sources() []detection.Source {
	var own, common []detection.Source
	for i, module := range m.Modules {
		own = append(own, detection.Source{Module: i, Size: 1})
		if module.Common != nil {
			common = append(common, detection.Source{Module: i, Common: true, Size: module.domainSize()})
		}
	}
	return append(own, common...)
}
