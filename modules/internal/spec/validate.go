package spec

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
)

// Validate reports the first thing that keeps a module from being simulated, alone in its machine or beside others.
func Validate(m Module, alone bool) error {
	err := m.Faults.Validate()
	for _, d := range []dist.Dist{m.Latency, m.Voter} {
		if err == nil && d != nil {
			err = d.Validate()
		}
	}
	err = cmp.Or(err, m.validateCommon(), m.validateReplacement())
	switch {
	case err != nil:
	case !AreShares(m.Latent, m.ECC) || !AreDurations(m.Scrub, m.Timeout):
		err = errors.New("shares must lie from 0 to 1, and times be finite and not negative")
	case m.Faults.Array != nil && (m.Kind != Memory || m.ECC > 0 || m.Scrub > 0):
		err = errors.New("an array needs a memory module, with no ECC or scrub beside the array's own")
	case m.Kind.Votes() && (!alone || m.Count > 1 || m.Faults.Log != nil):
		err = errors.New("a module that votes must be the only module, with no copies and no log")
	case m.Replicas != 0 && (m.Kind != TMR || !slices.Contains([]int{3, 5, 7}, m.Replicas)):
		err = errors.New("only a TMR module has replicas to count, and they must be 3, 5 or 7")
	}
	return err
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

func (m Module) validateReplacement() error {
	if m.Kind.Votes() && m.Reconfigure != nil {
		return errors.New("a module that votes has no reconfiguration time of its own")
	}
	if m.Reconfigure != nil {
		if err := validateEnding(m.Reconfigure); err != nil {
			return fmt.Errorf("the reconfiguration time: %w", err)
		}
	}
	if m.Spares == nil {
		return nil
	}
	if m.Spares.Count < 0 {
		return errors.New("spares need a count of 0 or more")
	}
	if m.Spares.Repair == nil {
		return nil
	}
	if err := validateEnding(m.Spares.Repair); err != nil {
		return fmt.Errorf("the repair time: %w", err)
	}
	return nil
}

func validateEnding(d dist.Dist) error {
	if err := d.Validate(); err != nil {
		return err
	}
	if !AreDurations(d.Mean()) {
		return errors.New("its mean must be finite")
	}
	return nil
}

// AreDurations reports whether all are finite and not negative.
func AreDurations(values ...float64) bool {
	return slices.Min(values) >= 0 && slices.Max(values) <= math.MaxFloat64
}

// AreShares reports whether all lie from 0 to 1.
func AreShares(values ...float64) bool { return slices.Min(values) >= 0 && slices.Max(values) <= 1 }
