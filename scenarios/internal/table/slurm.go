package table

import (
	"slices"
	"strings"
)

// stateMarks are what Slurm writes after a node's state, as in DOWN* for one that does not respond.
const stateMarks = "*~#!%$@^-"

// BareState returns a state of Slurm's without its marks, and without the user in "CANCELLED by 1000".
func BareState(state string) string {
	state, _, _ = strings.Cut(state, " by ")
	return strings.TrimRight(state, stateMarks+"+")
}

// holdsState reports whether a state such as DOWN*+DRAIN is the wanted one, or has it as a part.
func holdsState(cell, wanted string) bool {
	for part := range strings.SplitSeq(cell, "+") {
		if wanted != "" && strings.EqualFold(BareState(part), wanted) {
			return true
		}
	}
	return false
}

// rejoinFreeText puts a row's surplus cells back into its reason or job name, whose bars Slurm does not quote.
func (t *Table) rejoinFreeText(cells []string) []string {
	surplus := len(cells) - len(t.header)
	if surplus <= 0 {
		return cells
	}
	for _, name := range []string{"reason", "jobname"} {
		place := slices.IndexFunc(t.header, func(heading string) bool { return strings.EqualFold(heading, name) })
		if place >= 0 {
			end := place + surplus + 1
			return slices.Replace(cells, place, end, strings.Join(cells[place:end], "|"))
		}
	}
	return cells
}
