// Package command is the faultsim command, for programs that add policies of their own to it.
package command

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"al.essio.dev/pkg/shellescape"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/spf13/cobra"
)

const (
	exitFailed   = 1
	exitBadInput = 2
	exitUnread   = 141 // as a shell reports SIGPIPE
)

// Main runs the command on the arguments of the process, and exits. Scenarios may name the given
// types beside the built-in ones. A program that gives any goes by the name of its own file.
func Main(types ...scenarios.PolicyType) {
	program, err := rundir.NewProgram(strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe"), types...)
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", program.Name, err)
		os.Exit(exitFailed)
	}
	// A reader that goes away, as head does, must not end the program before its files are written.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	budget.Enforce(func(shortage error) {
		fmt.Fprintf(os.Stderr, "%s: %v\n", program.Name, shortage)
		os.Exit(exitBadInput)
	})
	code := execute(program, os.Args[1:], os.Stdout, os.Stderr)
	runtime.KeepAlive(ballast)
	os.Exit(code)
}

func execute(program rundir.Program, arguments []string, stdout, stderr io.Writer) (exitCode int) {
	root := &cobra.Command{
		Use:         program.Name,
		Annotations: map[string]string{cobra.CommandDisplayNameAnnotation: program.Name},
		Short:       "Should you retry, roll back or replace? Simulate the faults, and check the answer.",
		Long: `Faultsim injects faults into models of CPU, memory, I/O and TMR hardware, runs recovery
policies against them, and checks what it measures against analytic solvers.

From an example to a decision of your own:

  faultsim list                                  the embedded scenarios
  faultsim show rollback-cluster > job.yaml      start from one, and edit it
  faultsim keys                                  what every key means
  faultsim run job.yaml --html report.html       it ends with what to do

It exits with 0 on success, 1 on a failed check or run, and 2 on bad input.`,
		Version: version(), SilenceErrors: true, SilenceUsage: true,
	}
	started := false
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	root.AddCommand(runCommand(program), solveCommand(program), validateCommand(program), traceCommand(program), fitCommand(),
		listCommand(program), showCommand(), keysCommand(program), schemaCommand(program),
		mergeCommand(program), statusCommand(program), slurmCommand(program))
	for _, command := range slices.Concat(root.Commands(), []*cobra.Command{root}) {
		command.Long = rename(root, command.Long)
		command.Example = rename(root, command.Example)
	}
	root.SetArgs(arguments)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	if errors.Is(err, syscall.EPIPE) {
		return exitUnread
	}
	for line := range strings.Lines(strings.TrimSpace(err.Error())) {
		say(command, "%s: %s", program.Name, rename(root, strings.TrimSpace(line)))
	}
	if failure, failed := errors.AsType[*scenarios.PolicyFailure](err); failed && failure.Traced {
		say(command, "To see it again: %s", shellescape.QuoteCommand(append([]string{os.Args[0]}, failure.Trace...)))
	}
	if !started {
		say(command, "See %s --help.", command.CommandPath())
	}
	if !started || errors.As(err, new(*scenarios.InputError)) {
		return exitBadInput
	}
	return exitFailed
}

func programName(command *cobra.Command) string { return command.Root().DisplayName() }

// rename puts the program's name into the commands that a text suggests.
func rename(root *cobra.Command, text string) string {
	for _, command := range root.Commands() {
		for _, before := range []string{"  ", "`", `"`} {
			text = strings.ReplaceAll(text, before+rundir.StockName+" "+command.Name(), before+programName(root)+" "+command.Name())
		}
	}
	return text
}

// say writes a line to standard error.
func say(command *cobra.Command, format string, args ...any) {
	command.PrintErrln(report.Printable(fmt.Sprintf(format, args...)))
}

func badFlag(flag, format string, args ...any) error {
	return &scenarios.InputError{File: "--" + flag, Message: fmt.Sprintf(format, args...)}
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return fmt.Sprintf("%s, format %d, built with %s", info.Main.Version, scenarios.FormatVersion, info.GoVersion)
	}
	return "unknown"
}

// needs is cobra.ExactArgs(1) with a message that says what is missing.
func needs(what string) cobra.PositionalArgs {
	return func(command *cobra.Command, arguments []string) error {
		if len(arguments) != 1 {
			return fmt.Errorf("%s takes one argument, %s, but got %d", command.Name(), what, len(arguments))
		}
		return nil
	}
}

var needsScenario = needs("a scenario file or a name from `faultsim list`")

// completeScenario offers the embedded scenarios, and else leaves the shell to offer files.
func completeScenario(_ *cobra.Command, _ []string, begun string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
	for _, name := range scenarios.List() {
		if strings.HasPrefix(name, begun) {
			names = append(names, name)
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}

// ballast is never touched, so it takes no real memory. It keeps the collector from running every few
// megabytes, which cost the solvers a third of their time, and unlike a higher GOGC does not grow with the heap.
var ballast = make([]byte, 32<<20)
