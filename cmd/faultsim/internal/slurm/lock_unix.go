//go:build unix

package slurm

import (
	"errors"
	"fmt"
	"os"
	"syscall"
)

// tryLock takes a POSIX record lock. Unlike flock, that holds between the nodes of GPFS as well as those of NFS and Lustre.
func tryLock(file *os.File) (locked bool, err error) {
	err = syscall.FcntlFlock(file.Fd(), syscall.F_SETLK, &syscall.Flock_t{Type: syscall.F_WRLCK})
	switch {
	case err == nil:
		return true, nil
	case errors.Is(err, syscall.EAGAIN), errors.Is(err, syscall.EACCES), errors.Is(err, syscall.EINTR):
		return false, nil
	}
	return false, fmt.Errorf("%w (%w)", ErrNoLocks, err)
}
