package rundir

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/rogpeppe/go-internal/robustio"
)

// WriteFile replaces a file all at once: whatever happens, it has its old contents or the new.
// A file that exists keeps its permissions.
func WriteFile(path string, mode fs.FileMode, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	exists := err == nil
	if exists {
		mode = old.Mode().Perm()
	}
	return place(path, filepath.Dir(path), mode, write, func(from, to string) error {
		if exists {
			_ = os.Chmod(from, mode) // restores what the umask took, where the file system has permissions
		}
		return replace(from, to)
	})
}

// replace waits a while on Windows, where a file cannot be replaced as long as another program reads it.
var replace = robustio.Rename

// Bytes returns a writer of some data, for WriteFile.
func Bytes(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// writeNew is like WriteFile, but leaves a file that exists as it is.
func writeNew(path string, data []byte) error {
	return place(path, filepath.Dir(path), 0o666, Bytes(data), func(from, to string) error {
		if err := os.Link(from, to); err == nil || errors.Is(err, fs.ErrExist) {
			return nil
		}
		return replace(from, to) // the file system has no links
	})
}

// place writes a draft in a folder, and has it moved to its path.
func place(path, drafts string, mode fs.FileMode, write func(io.Writer) error, move func(from, to string) error) error {
	// Shards on several hosts share the folder, so a process id would not be unique.
	draft := filepath.Join(drafts, fmt.Sprintf(".%x.tmp", rand.Uint64()))
	f, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		defer func() { _ = os.Remove(draft) }()
		err = cmp.Or(write(f), f.Sync(), f.Close())
	}
	if err == nil {
		err = move(draft, path)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, cmp.Or(errors.Unwrap(err), err))
	}
	return nil
}
