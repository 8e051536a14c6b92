package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/faultsim/faultsim/internal/report"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/spf13/cobra"
)

func listCommand() *cobra.Command {
	return &cobra.Command{
		Use: "list", Short: "List the embedded scenarios", Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			var t report.Text
			for _, name := range scenarios.List() {
				text, _ := scenarios.Embedded(name)
				s, err := scenarios.Open(scenarios.Source{File: name, Text: text})
				if err != nil {
					return err
				}
				t.Wrap(fmt.Sprintf("%-23s", name), "%s", s.Description)
			}
			_, err := io.WriteString(command.OutOrStdout(), t.String())
			return err
		},
	}
}

func showCommand() *cobra.Command {
	return &cobra.Command{
		Use: "show NAME", Short: "Print an embedded scenario, as a file to start from", Args: needs("a name from `faultsim list`"), ValidArgsFunction: completeScenario,
		RunE: func(command *cobra.Command, arguments []string) error {
			text, err := scenarios.Embedded(arguments[0])
			if err == nil {
				_, err = command.OutOrStdout().Write(text)
			}
			return err
		},
	}
}

func keysCommand() *cobra.Command {
	return &cobra.Command{
		Use: "keys [WORD]", Short: "Explain the keys of a scenario, or those that mention a word", Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, words []string) error {
			var t report.Text
			for _, key := range scenarios.Keys() {
				about := key.Doc
				if key.Required {
					about = "Required. " + about
				}
				if key.Only != nil {
					about = "[" + strings.Join(key.Only, ", ") + "] " + about
				}
				if strings.Contains(strings.ToLower(key.Path+about), strings.ToLower(strings.Join(words, ""))) {
					t.Wrap(fmt.Sprintf("%-35s", key.Path), "%s", about)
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

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use: "schema", Short: "Print the JSON Schema of a scenario, for completion in editors", Args: cobra.NoArgs,
		Example: "  faultsim schema > faultsim.schema.json\n  # then begin a scenario with: # yaml-language-server: $schema=faultsim.schema.json",
		RunE: func(command *cobra.Command, _ []string) error {
			text, err := scenarios.Schema()
			if err == nil {
				_, err = command.OutOrStdout().Write(append(text, '\n'))
			}
			return err
		},
	}
}
