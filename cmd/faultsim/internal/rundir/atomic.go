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

	"github.com/faultsim/faultsim/internal/access"
	"github.com/rogpeppe/go-internal/robustio"
)

// WriteFile replaces a file all at once: whatever happens, it has its old contents or the new.
// A file that exists keeps its permissions.
func WriteFile(path string, mode fs.FileMode, write func(io.Writer) error) error {
	return WriteWithin(access.Limit{}, path, mode, write)
}

// WriteWithin is like WriteFile, but neither the file nor its draft is more open than a limit.
func WriteWithin(limit access.Limit, path string, mode fs.FileMode, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	exists := err == nil
	if exists {
		mode = old.Mode().Perm()
	}
	return place(limit, path, filepath.Dir(path), mode, write, func(from, to string) error {
		if draft, err := os.Stat(from); exists && err == nil {
			_ = os.Chmod(from, limit.Clip(mode, draft)) // restores what the umask took, where the file system has permissions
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
func writeNew(limit access.Limit, path string, data []byte) error {
	return place(limit, path, filepath.Dir(path), 0o666, Bytes(data), func(from, to string) error {
		if err := os.Link(from, to); err == nil || errors.Is(err, fs.ErrExist) {
			return nil
		}
		return replace(from, to) // the file system has no links
	})
}

// place writes a draft in a folder, and has it moved to its path.
func place(limit access.Limit, path, drafts string, mode fs.FileMode,
	write func(io.Writer) error, move func(from, to string) error) error {
	// Shards on several hosts share the folder, so a process id would not be unique.
	draft := filepath.Join(drafts, fmt.Sprintf(".%x.tmp", rand.Uint64()))
	f, err := limit.Create(draft, mode)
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
