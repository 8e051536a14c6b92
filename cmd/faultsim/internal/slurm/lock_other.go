//go:build !unix

package slurm

import "os"

// tryLock has nothing to lock with on the systems where Slurm does not run.
func tryLock(*os.File) (locked bool, err error) { return false, ErrNoLocks }
