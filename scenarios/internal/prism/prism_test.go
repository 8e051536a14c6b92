package prism

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/internal/analytic/markov"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// The chain is as large as read allows.
const (
	transitions = "3 3\n1 0 0.002\n0 1 0.5 repair\n0 2 1e-3\n"
	declared    = `0="init" 1="deadlock" 2="up" 3="unused"` + "\n"
	labels      = declared + "0: 2\n1: 0 2\n2: 1\n"
)

func read(tra, lab string) (*Model, error) {
	const maxStates, maxTransitions = 3, 3
	return Read(File{Name: "m.tra", Data: []byte(tra)}, File{Name: "m.lab", Data: []byte(lab)}, maxStates, maxTransitions)
}

func TestAnExportedChainIsRead(t *testing.T) {
	want := &Model{
		States: 3,
		Start:  1,
		Transitions: []markov.Transition{
			{From: 1, To: 0, Rate: 0.002},
			{From: 0, To: 1, Rate: 0.5},
			{From: 0, To: 2, Rate: 0.001},
		},
		Labels:   []string{"init", "deadlock", "up", "unused"},
		Labelled: [][]int{{1}, {2}, {0, 1}, nil},
	}
	for name, save := range map[string]func(string) string{
		"as exported":   func(text string) string { return text },
		"with comments": func(text string) string { return "# Exported\n\n" + text + "\n" },
		"with tabs":     func(text string) string { return strings.ReplaceAll(text, " ", "\t") },
		"on Windows":    func(text string) string { return "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") },
	} {
		got, err := read(save(transitions), save(labels))
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestLabelsGoByTheirNumberNotTheirPlace(t *testing.T) {
	got, err := read(transitions, "7=\"up\" 0=\"init\"\n2: 0\n1: 7\n")
	if err != nil || got.Start != 2 || !reflect.DeepEqual(got.Labelled, [][]int{{1}, {2}}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

// A badFile has the line that its error must name, and a word of the message.
type badFile struct {
	name, text string
	line       int
	word       string
}

func (b badFile) check(t *testing.T, file string, err error) {
	t.Helper()
	got, ok := errors.AsType[*table.Error](err)
	if !ok || got.File != file || got.Line != b.line || !strings.Contains(got.Message, b.word) {
		t.Errorf("%s: got %v, want %q at %s:%d", b.name, err, b.word, file, b.line)
	}
}

func TestBadTransitionsAreRefused(t *testing.T) {
	for _, bad := range []badFile{
		{"empty", "", 1, "empty"},
		{"no states", "0 0\n", 1, "states"},
		{"too many states", "4 1\n", 1, "limit"},
		{"too many transitions", "3 4\n", 1, "limit"},
		{"cut between lines", "3 2\n0 1 2\n", 2, "truncated"},
		{"cut within a line", "3 1\n0 1", 2, "rate"},
		{"more than declared", "3 1\n0 1 2\n1 2 2\n", 3, "declares"},
		{"an unknown source", "3 1\n-1 1 2\n", 2, `"-1"`},
		{"an unknown target", "# Exported\n3 1\n0 3 2\n", 3, `"3"`},
		{"a negative rate", "3 1\n0 1 -2\n", 2, `"-2"`},
		{"a NaN rate", "3 1\n0 1 NaN\n", 2, "NaN"},
		{"a huge rate", "3 1\n0 1 1e61\n", 2, "1e61"},
		{"an underflow", "3 1\n0 1 1e-999\n", 2, "1e-999"},
		{"an underflowing fraction", "3 1\n0 1 1e-300/1e300\n", 2, "1e-300"},
		{"a division by zero", "3 1\n0 1 0/0\n", 2, "0/0"},
		{"a split fraction", "3 1\n0 1 1 /4\n", 2, "from to rate"},
		{"a DTMC", "# Transitions (DTMC)\n3 1\n0 1 1\n", 1, "discrete-time"},
		{"a DTMC that does not say so", "3 3\n0 0 0.9\n0 1 0.1\n1 1 1\n", 1, "# Transitions (CTMC)"},
		{"Storm's DTMC", "dtmc\n0 1 1\n", 1, "discrete-time"},
		{"an MDP", "# Transitions (MDP)\n3 1 1\n0 0 1 1\n", 1, "MDP"},
		{"a bare MDP", "3 1 1\n0 0 1 1\n", 1, "MDP"},
		{"too many for Storm", "ctmc\n0 1:1 1:2\n1 1:0 1:2\n", 3, "limit"},
		{"a tiny rate", "3 1\n0 1 1e-61\n", 2, "1e-61"},
	} {
		_, err := read(bad.text, labels)
		bad.check(t, "m.tra", err)
	}
}

func TestBadLabelsAreRefused(t *testing.T) {
	for _, bad := range []badFile{
		{"no declarations", "0: 0\n", 1, "declare"},
		{"a number twice", `0="init" 1="up" 1="down"`, 1, "twice"},
		{"a name twice", `0="init" 1="up" 2="up"`, 1, "twice"},
		{"no #END", "#DECLARATION\ninit up\n", 2, "#END"},
		{"no start", declared + "0: 2\n", 2, "init"},
		{"two starts", declared + "0: 0\n1: 0\n", 3, "init"},
		{"an unknown label", declared + "0: 0 9\n", 2, `"9"`},
		{"an unknown state", declared + "3: 0\n", 2, `"3"`},
		{"cut within a line", declared + "0: 0\n1:", 3, "cut short"},
	} {
		_, err := read(transitions, bad.text)
		bad.check(t, "m.lab", err)
	}
}

func TestOtherFormsGiveTheSameChain(t *testing.T) {
	want, err := read(transitions, labels)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct{ tra, lab string }{
		"fractions": {"3 3\n1 0 1/500\n0 1 1/2 repair\n0 2 1/1e3\n", labels},
		"rows":      {"3 3\n1 0.002:0\n0 1/2:1:repair 1e-3:2\n2\n", labels},
		"Storm":     {"ctmc\n1 0 0.002\n0 1 0.5\n0 2 1e-3\n", "#DECLARATION\ninit deadlock\nup unused\n#END\n0 up\n1 init up\n2 deadlock\n"},
	} {
		got, err := read(c.tra, c.lab)
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestOneFileHoldsTheWholeChain(t *testing.T) {
	const transitions = "# Transitions (CTMC)\n3 2\n0 1 0.5\n1 2 4\n\n# States\n(s)\n0:(0)\n"
	const rest = "# Labels\n0=\"init\" 1=\"down\"\n1: 0\n2: 1\n# Reward structure \"r\"\n# Transition rewards\n3 1\n0 1 7\n"
	m, err := ReadCombined(File{Name: "m.pexp", Data: []byte(transitions + rest)}, 10, 10)
	if err != nil || len(m.Transitions) != 2 || m.Transitions[1].Rate != 4 || m.Start != 1 || m.Labelled[1][0] != 2 {
		t.Errorf("got %+v, %v", m, err)
	}
	_, err = ReadCombined(File{Name: "m.pexp", Data: []byte(transitions)}, 10, 10)
	if err == nil || !strings.Contains(err.Error(), "# labels") {
		t.Errorf("without labels, got %v", err)
	}
}
