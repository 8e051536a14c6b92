package slurm

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"
)

// ErrNoLocks says that the folder's file system cannot lock a file.
var ErrNoLocks = errors.New("the folder's file system has no locks")

// Lock keeps other processes from submitting the batch until release is called or this one ends, however it ends.
// If another holds the lock, it calls waiting once, and waits.
func (b *Batch) Lock(ctx context.Context, waiting func()) (release func(), err error) {
	const pause = 100 * time.Millisecond
	path := filepath.Join(b.path, "slurm", "submit.lock")
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	// The file is never removed, or two processes could lock different files of one name.
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	release = func() { _ = file.Close() }
	for first := true; ctx.Err() == nil; first = false {
		locked, err := tryLock(file)
		if err != nil {
			release()
			return nil, err
		}
		if locked {
			return release, nil
		}
		if first {
			waiting()
		}
		time.Sleep(pause)
	}
	release()
	return nil, context.Cause(ctx)
}
