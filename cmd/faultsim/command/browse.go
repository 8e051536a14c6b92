package command

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/spf13/cobra"
)

// A topic is a question, and how the names of the scenarios that answer it begin.
type topic struct {
	question string
	prefixes []string
}

func (t topic) has(name string) bool {
	return slices.ContainsFunc(t.prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// topics are in the order of the list. A scenario belongs to the last that fits it.
var topics = []topic{
	{"How should a large job checkpoint, and how many spares does it need?", []string{"job-", "rollback-cluster"}},
	{"Should a task retry, roll back or replace?", []string{"task-", "realtime-", "io-", "learning-", "rollback-side-"}},
	{"How should a TMR processor vote and recover?", []string{"tmr-"}},
	{"How likely is a redundant system to fail, or to lose data?", []string{"storage-", "safety-", "lifetime-"}},
	{"Which code does a memory need, and how often should it be scrubbed?", []string{"memory-"}},
	{"Is my formula right, and where?", []string{"formula-"}},
	{"What is the cheapest design that is good enough?", []string{"choose-"}},
	{"I know the inputs only roughly. Does the advice stand?", []string{"uncertain-"}},
	{"Do the papers' cases and figures hold?", []string{"hou-shin-", "retry-hou-shin-", "koren-", "rollback-koren-", "lee-shin-",
		"tmr-shin-kim", "tmr-gain"}},
}

func topicOf(name string) (index int) {
	for i, t := range topics {
		if t.has(name) {
			index = i
		}
	}
	return index
}

func listCommand(program rundir.Program) *cobra.Command {
	return &cobra.Command{
		Use: "list", Short: "List the embedded scenarios, by the question that they answer", Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			names := scenarios.List()
			slices.SortStableFunc(names, func(a, b string) int { return topicOf(a) - topicOf(b) })
			var t report.Text
			for i, name := range names {
				if i == 0 || topicOf(name) != topicOf(names[i-1]) {
					t.Paragraph(topics[topicOf(name)].question)
				}
				text, _ := scenarios.Embedded(name)
				s, err := program.Catalog.Open(scenarios.Source{File: name, Text: text})
				if err != nil {
					return err
				}
				t.Wrap(fmt.Sprintf("  %-23s", name), "%s", s.Description)
			}
			_, err := io.WriteString(command.OutOrStdout(), t.String())
			return err
		},
	}
}

func showCommand() *cobra.Command {
	return &cobra.Command{
		Use: "show NAME", Short: "Print an embedded scenario, as a file to start from",
		Args: needs("a name from `faultsim list`"), ValidArgsFunction: completeScenario,
		RunE: func(command *cobra.Command, arguments []string) error {
			text, err := scenarios.Embedded(arguments[0])
			if err == nil {
				_, err = command.OutOrStdout().Write(text)
			}
			return err
		},
	}
}

func keysCommand(program rundir.Program) *cobra.Command {
	return &cobra.Command{
		Use: "keys [WORD]", Short: "Explain the keys of a scenario, or those that mention a word", Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, words []string) error {
			var t report.Text
			for _, key := range program.Catalog.Keys() {
				about := key.Doc
				if key.Required {
					about = "Required. " + about
				}
				if key.Only != nil {
					about = "[" + strings.Join(key.Only, ", ") + "] " + about
				}
				if strings.Contains(strings.ToLower(key.Path+about), strings.ToLower(strings.Join(words, ""))) {
					t.Wrap(fmt.Sprintf("%-34s ", key.Path), "%s", about)
				}
			}
			if t.Len() == 0 {
				return &scenarios.InputError{File: words[0], Message: "no key mentions this; `faultsim keys` lists them all"}
			}
			_, err := io.WriteString(command.OutOrStdout(), t.String())
			return err
		},
	}
}

func schemaCommand(program rundir.Program) *cobra.Command {
	return &cobra.Command{
		Use: "schema", Short: "Print the JSON Schema of a scenario, for completion in editors", Args: cobra.NoArgs,
		Example: "  faultsim schema > faultsim.schema.json\n  # then begin a scenario with: # yaml-language-server: $schema=faultsim.schema.json",
		RunE: func(command *cobra.Command, _ []string) error {
			text, err := program.Catalog.Schema()
			if err == nil {
				_, err = command.OutOrStdout().Write(append(text, '\n'))
			}
			return err
		},
	}
}
