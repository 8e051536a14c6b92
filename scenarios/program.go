package scenarios

import (
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// thisProgram returns the path of the main package.
func thisProgram() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Path != "" {
		return info.Path
	}
	return "(unnamed)"
}

// Program is what a saved run records of the scenario's types of policy. It is zero if all of them are built in.
func (s *Scenario) Program() shard.Program {
	var names []string
	for name := range s.ownTypes.Range {
		names = append(names, name.(string))
	}
	if names == nil {
		return shard.Program{}
	}
	slices.Sort(names)
	return shard.Program{Path: thisProgram(), Types: strings.Join(names, ", "), Declarations: s.catalog.types.Digest(names)}
}

// noteOwnTypes remembers the types at one point that are not built in.
func (s *Scenario) noteOwnTypes(root *format.Node) {
	for _, policy := range root.Get("policies").List() {
		if name := policy.Get("type").Text; s.catalog.types.IsOwn(name) {
			s.ownTypes.Store(name, true)
		}
	}
}

// checkProgram refuses a saved run whose types of policy are another program's.
func checkProgram(source Source) error {
	saved := source.Origin.Program
	if saved.Path == "" || saved.Path == thisProgram() {
		return nil
	}
	message := fmt.Sprintf("this run needs the program %q, which has its policy types (%s); give the same command to that program",
		saved.Path, saved.Types)
	return &InputError{File: source.File, Message: message}
}

// checkDeclarations refuses a saved run whose types of policy have since been changed.
func (s *Scenario) checkDeclarations() error {
	saved := s.source.Origin.Program
	if saved.Path == "" || saved == s.Program() {
		return nil
	}
	message := fmt.Sprintf("this run was made with other keys, defaults or versions of its policy types (%s); "+
		"use the build of %q that began it, or begin a new run", saved.Types, saved.Path)
	return &InputError{File: s.source.File, Message: message}
}

// adviseProgram says where a type of policy may be found that the check of a tree did not know.
func adviseProgram(err error, root *format.Node) error {
	input, ok := errors.AsType[*InputError](err)
	if !ok || !strings.HasPrefix(input.Key, "policies.") || !strings.HasSuffix(input.Key, ".type") {
		return err
	}
	switch program := root.Get("program").TextOr(""); program {
	case thisProgram():
	case "":
		input.Message += ". Any other type needs the program that declares it, which a scenario can name under the key program"
	default:
		input.Message += fmt.Sprintf(". This scenario needs the program %q; give the same command to that", program)
	}
	return err
}
