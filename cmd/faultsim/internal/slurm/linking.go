package slurm

import (
	"debug/elf"
	"os"
	"slices"
)

// Dynamic reports whether the program that the nodes will run needs their C library.
func (b *Batch) Dynamic() bool {
	program := b.program()
	if _, err := os.Stat(program); err != nil { // Install has yet to copy this one
		program, _ = os.Executable()
	}
	file, err := elf.Open(program)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	return slices.ContainsFunc(file.Progs, func(segment *elf.Prog) bool { return segment.Type == elf.PT_INTERP })
}
