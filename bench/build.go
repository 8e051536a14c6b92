package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

const releasedCommit = "745b264"

// A program is something that the suite times.
type program int

const (
	faultsim program = iota
	release
	simPy
	systemC
	loop
)

func (p program) String() string {
	return [...]string{"faultsim", "the release", "SimPy", "SystemC", "the C++ loop"}[p]
}

// A workshop builds each program when it is first asked for, so that -only spares the other builds.
type workshop struct {
	folder string
}

// command returns the words that start a program. A peer has one source for each family of models.
func (w *workshop) command(p program, family string) ([]string, error) {
	var path string
	var err error
	switch p {
	case faultsim:
		path, err = w.faultsim()
	case release:
		path, err = w.release()
	case simPy:
		return []string{*python, filepath.Join("peers", "simpy_"+family+".py")}, nil
	case systemC:
		path, err = w.compile("systemc_"+family, "-lsystemc") //nolint:misspell // the name of the library
	case loop:
		path, err = w.compile("loop_" + family)
	}
	return []string{path}, err
}

func (w *workshop) faultsim() (string, error) {
	if *faultsimPath != "" {
		return *faultsimPath, nil
	}
	binary := filepath.Join(w.folder, "faultsim")
	return binary, buildOnce(binary, []string{"go", "build", "-o", binary, "../cmd/faultsim"})
}

func (w *workshop) release() (string, error) {
	if *releasePath != "" {
		return *releasePath, nil
	}
	binary := filepath.Join(w.folder, "released")
	archive := filepath.Join(w.folder, "source.tar")
	return binary, buildOnce(binary,
		[]string{"git", "-C", "..", "archive", "--prefix=source/", "-o", archive, releasedCommit},
		[]string{"tar", "-x", "-f", archive, "-C", w.folder},
		// Without -trimpath, the folder's new name would defeat the build cache in every run.
		[]string{"go", "build", "-C", filepath.Join(w.folder, "source"), "-trimpath", "-o", binary, "./cmd/faultsim"},
	)
}

func (w *workshop) compile(name string, libraries ...string) (string, error) {
	binary := filepath.Join(w.folder, name)
	compiler := []string{"g++", "-std=c++17", "-O2", "-o", binary, filepath.Join("peers", name+".cpp")}
	return binary, buildOnce(binary, append(compiler, libraries...))
}

// buildOnce takes the steps, unless the binary is there already.
func buildOnce(binary string, steps ...[]string) error {
	if _, err := os.Stat(binary); err == nil {
		return nil
	}
	for _, step := range steps {
		command := exec.Command(step[0], step[1:]...)
		command.Stderr = os.Stderr
		if err := command.Run(); err != nil {
			return fmt.Errorf("building %s: %s: %w", filepath.Base(binary), step[0], err)
		}
	}
	return nil
}
