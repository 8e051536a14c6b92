package catalog

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"github.com/faultsim/faultsim/modules"
)

// A bugError is a fault in a constructor's code, unlike an error by which it refuses some settings.
type bugError string

func (e bugError) Error() string { return string(e) }

// Guarded makes an error of a constructor's panic, and of a policy that is missing.
func Guarded(build Builder) Builder {
	return func(m modules.Machine, settings Settings) (policy modules.Policy, err error) {
		defer func() {
			switch cause := recover().(type) {
			case nil:
			case bugError:
				err = cause
			default:
				err = bugError(fmt.Sprint("the policy's constructor panicked: ", cause))
			}
		}()
		policy, err = build(m, settings)
		if policy == nil && err == nil {
			return nil, bugError("the policy's constructor returned nil, and no error")
		}
		return policy, err
	}
}

// Watched returns the policy for a search, which passes over settings that cannot be built. Afterwards,
// failure returns what must not be passed over: a bug in the constructor, or its refusal of all that was tried.
func (s Spec) Watched() (watched Spec, failure func() error) {
	var mu sync.Mutex
	var bug, refusal error
	built := false
	watched = s
	watched.Build = func(m modules.Machine, settings Settings) (modules.Policy, error) {
		policy, err := s.Build(m, settings)
		mu.Lock()
		defer mu.Unlock()
		built = built || err == nil
		refusal = cmp.Or(refusal, err)
		if errors.As(err, new(bugError)) {
			bug = cmp.Or(bug, err)
		}
		return policy, err
	}
	return watched, func() error {
		switch {
		case bug != nil:
			return s.Blame(bug)
		case refusal != nil && !built:
			return s.Blame(refusal)
		}
		return nil
	}
}
