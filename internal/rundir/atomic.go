package rundir

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// WriteFile replaces a file all at once: whatever happens, it has its old contents or the new.
func WriteFile(path string, data []byte, mode fs.FileMode) error {
	return place(path, data, mode, os.Rename)
}

// writeNew is like WriteFile, but leaves a file that exists as it is.
func writeNew(path string, data []byte) error {
	return place(path, data, 0o666, func(from, to string) error {
		if err := os.Link(from, to); err == nil || errors.Is(err, fs.ErrExist) {
			return nil
		}
		return os.Rename(from, to) // the file system has no links
	})
}

func place(path string, data []byte, mode fs.FileMode, move func(from, to string) error) error {
	// Shards on several hosts share the folder, so a process id would not be unique.
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".%s.%x.tmp", filepath.Base(path), rand.Uint64()))
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		defer func() { _ = os.Remove(temporary) }()
		_, err = f.Write(data)
		if err = cmp.Or(err, f.Sync(), f.Close()); err == nil {
			err = move(temporary, path)
		}
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, cmp.Or(errors.Unwrap(err), err))
	}
	return nil
}
