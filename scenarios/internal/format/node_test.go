package format

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

func mustParse(t *testing.T, text string) *Node {
	t.Helper()
	n, err := Parse("s.yaml", []byte(text))
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return n
}

// A complaint is the place that an error must name, and a word of its message.
type complaint struct {
	line      int
	key, word string
}

func (want complaint) check(t *testing.T, err error) {
	t.Helper()
	got, ok := errors.AsType[*table.Error](err)
	if !ok || got.Line != want.line || got.Key != want.key || !strings.Contains(got.Message, want.word) {
		t.Errorf("got %v, want %+v", err, want)
	}
}

func TestDocumentsBecomeTrees(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"YAML", "a: 1\nb:\n  - x\n  - c: ~\n", "{a: 1, b: [x, {c: null}]}"},
		{"JSON", `{"a": 1, "b": ["x", {"c": null}]}`, "{a: 1, b: [x, {c: null}]}"},
		{"JSON's escapes", `["a\/b", "\ud83d\ude00", "a\\/b"]`, `[a/b, 😀, a\/b]`},
		{"JSON's spacing", "\t{\"a\"\n:\t1.50, \"b\": [true, \"\x7f\"]}", "{a: 1.50, b: [true, \x7f]}"},
		{"a directive", "# note\n%YAML 1.2\n---\na: 1\n", "{a: 1}"},
		{"numbers stay as typed", "[010, 1.50, .nan]", "[010, 1.50, .nan]"},
		{"pasted spaces", "a:\n\u00a0\u00a0b:\u00a01\n", "{a: {b: 1}}"},
		{"a closing divider", "a: 1\n---\n", "{a: 1}"},
		{"only a comment", "# nothing\n", "null"},
		{"an alias", "a: &x [1, 2]\nb: *x\n", "{a: [1, 2], b: [1, 2]}"},
		{"own keys beat merged ones", "{<<: {a: 1, b: 2}, A: 3}", "{a: 3, b: 2}"},
		{"the first merge wins", "{<<: [{a: 1}, {a: 2, b: 2}]}", "{a: 1, b: 2}"},
	} {
		if got := mustParse(t, c.text).String(); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestABadDocumentIsRefused(t *testing.T) {
	tooDeep := strings.Repeat("[", MaxDepth+2) + strings.Repeat("]", MaxDepth+2)
	for name, c := range map[string]struct {
		text string
		want complaint
	}{
		"a key twice":        {"a: 1\nb: 2\nA: 3\n", complaint{3, "A", "line 1"}},
		"two documents":      {"a: 1\n---\nb: 2\n", complaint{2, "", "second document"}},
		"a later document":   {"a: 1\n---\n---\nb: 2\n", complaint{3, "", "second document"}},
		"a JSON key twice":   {"{\"a\": [\n],\n\"a\": 2}", complaint{3, "a", "line 1"}},
		"a merged number":    {"a: 1\n<<: [{b: 1}, 2]\n", complaint{2, "", "merge key"}},
		"a merged name":      {"<<: base\n", complaint{1, "", "merge key"}},
		"merges that clash":  {"<<: {a: 1}\n<<: {a: 2}\n", complaint{2, "", "both give"}},
		"a bare negation":    {"a: [!up, down]\n", complaint{1, "", "quotes"}},
		"tabs":               {"a:\n\tb: 1\n", complaint{2, "", "tabs"}},
		"too deep":           {tooDeep, complaint{1, "", "nested"}},
		"an alias in itself": {"a: &x [*x]\n", complaint{1, "", "alias"}},
		"too long":           {strings.Repeat(" ", MaxBytes+1), complaint{0, "", "MiB"}},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Parse("s.yaml", []byte(c.text))
			c.want.check(t, err)
		})
	}
}

func TestAliasesCannotMultiplyWithoutLimit(t *testing.T) {
	const width = 1000
	text := fmt.Sprintf("[&row [%s], %s]", strings.Repeat("1,", width), strings.Repeat("*row ,", MaxAliased/width))
	_, err := Parse("s.yaml", []byte(text))
	complaint{1, "", "aliases"}.check(t, err)
}

func TestAnAbsentKeyGivesTheFallback(t *testing.T) {
	root := mustParse(t, "Run: {Seed: 7}")
	if got := root.Get("run", "seed").TextOr("none"); got != "7" {
		t.Errorf("the seed is %q", got)
	}
	absent := root.Get("run", "seed", "deeper", "still")
	if absent.Or(3) != 3 || absent.TextOr("none") != "none" {
		t.Error("a fallback was not used")
	}
	if absent.IsMapping() || absent.IsList() || absent.Timed() || absent.Word() != "" || absent.Numbers() != nil {
		t.Error("an absent key has content")
	}
}

// The fuzzer of whole scenarios is too slow to explore the syntax.
func FuzzParseAndSet(f *testing.F) {
	f.Add(`{"a": [{"name": "x.y", "b": "\ud83d\ude00"}, null], "interval": "2 FIT"}`, "a.x.y.b")
	f.Add("%YAML 1.2\n---\na: &x {count: 1}\nb: [{<<: [*x]}]\ninterval: 1.5%/y\n---\n", "b.*.count")
	f.Fuzz(func(t *testing.T, text, path string) {
		n, err := Parse("s.yaml", []byte(text))
		if err == nil {
			n, err = n.Set(path, n.Scalar("1"))
		}
		if err == nil {
			_, err = n.Check(studyShape, "", hour)
		}
		if err != nil && !errors.As(err, new(*table.Error)) {
			t.Error(err)
		}
	})
}
