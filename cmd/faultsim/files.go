package main

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/scenarios"
)

// checkWritable finds a bad path before the work is done, not after.
func checkWritable(flag, path string, inputs ...string) error {
	if path == "" {
		return nil
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return badFlag(flag, "the folder %s does not exist; make it first", filepath.Dir(path))
	}
	existing, err := os.Stat(path)
	if err == nil && existing.IsDir() {
		return badFlag(flag, "%s is a folder; name a file", path)
	}
	for _, input := range inputs {
		if info, _ := os.Stat(input); err == nil && os.SameFile(info, existing) {
			return badFlag(flag, "%s is the input, and would be lost; name another file", path)
		}
	}
	if rundir.Owns(path) {
		return badFlag(flag, "%s belongs to a saved run, which would be spoiled; name another file", path)
	}
	if err := tryWriting(path, existing); err != nil {
		return badFlag(flag, "%s cannot be written (%v); name another file", path, cmp.Or(errors.Unwrap(err), err))
	}
	return nil
}

// checkReport is checkWritable for a scenario's report, once the files that it reads are known.
func checkReport(path string, s *scenarios.Scenario) error {
	source := s.Source()
	var inputs []string
	for name := range source.Files {
		if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(source.File), filepath.FromSlash(name))
		}
		inputs = append(inputs, name)
	}
	return checkWritable("html", path, inputs...)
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

// writeFile does nothing if there is no path.
func writeFile(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	info, err := os.Lstat(path)
	exists := err == nil
	if exists && !info.Mode().IsRegular() { // a link, a pipe or a device stays what it is
		return writeInPlace(path, write)
	}
	err = rundir.WriteFile(path, 0o666, write)
	if exists && errors.Is(err, fs.ErrPermission) { // the file may be ours although its folder is not
		return writeInPlace(path, write)
	}
	return err
}

func writeInPlace(path string, write func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return err
	}
	return cmp.Or(write(f), f.Close())
}
