package command

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/internal/access"
)

// checkWritable finds a bad path before the work is done, not after.
func checkWritable(flag, path string, kind fileKind) error {
	if path == "" {
		return nil
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return badFlag(flag, "the folder %s does not exist; make it first", filepath.Dir(path))
	}
	if err := checkReplaceable(path, kind); err != nil {
		return badFlag(flag, "%v, or name another file", err)
	}
	existing, _ := os.Stat(path)
	if err := tryWriting(path, existing); err != nil {
		return badFlag(flag, "%s cannot be written (%v); name another file", path, cmp.Or(errors.Unwrap(err), err))
	}
	return nil
}

// checkReplaceable is the rule for what may be written over: an empty file, a pipe, a device, or our own output of the same kind.
func checkReplaceable(path string, kind fileKind) error {
	if rundir.Owns(path) {
		return fmt.Errorf("%s belongs to a saved run, which would be spoiled; write to another folder", path)
	}
	existing, _ := os.Stat(path)
	switch {
	case existing == nil:
		return nil
	case existing.IsDir():
		return fmt.Errorf("%s is a folder; move it away", path)
	case !existing.Mode().IsRegular() || existing.Size() == 0 || kind.recognizes(path):
		return nil
	case kind.opening == nil:
		return fmt.Errorf("%s exists, and may hold your edits; remove it", path)
	}
	return fmt.Errorf("%s is not %s that faultsim wrote, and would be lost; move it away", path, kind.name)
}

// tryWriting opens a file as writeFile would, and leaves all as it was. The file exists unless existing is nil.
func tryWriting(path string, existing fs.FileInfo) error {
	if existing != nil && !existing.Mode().IsRegular() { // opening a pipe would block, and closing it would end it
		return nil
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	err = f.Close()
	if created, linkErr := filepath.EvalSymlinks(path); existing == nil && linkErr == nil {
		return cmp.Or(err, os.Remove(created))
	}
	return err
}

// writeFile leaves the file no more open than the limit. It does nothing if there is no path.
func writeFile(path string, kind fileKind, limit access.Limit, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	if err := checkReplaceable(path, kind); err != nil { // it may have appeared during the work
		return err
	}
	info, err := os.Lstat(path)
	exists := err == nil
	if exists && !info.Mode().IsRegular() { // a link, a pipe or a device stays what it is
		return writeInPlace(path, limit, write)
	}
	err = rundir.WriteWithin(limit, path, 0o666, write)
	if exists && errors.Is(err, fs.ErrPermission) { // the file may be ours although its folder is not
		return writeInPlace(path, limit, write)
	}
	return err
}

func writeInPlace(path string, limit access.Limit, write func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	err = limit.Narrow(path)
	if info, _ := f.Stat(); err == nil && info != nil && info.Mode().IsRegular() {
		err = f.Truncate(0)
	}
	if err == nil {
		err = write(f)
	}
	return cmp.Or(err, f.Close())
}
