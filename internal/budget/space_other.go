//go:build !linux

package budget

import "errors"

// fromAddressSpace knows of no limit, since only Linux holds a process to ulimit -v.
func fromAddressSpace() (uint64, error) { return 0, errors.ErrUnsupported }
