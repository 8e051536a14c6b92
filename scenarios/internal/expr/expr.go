// Package expr reads and works out the expressions of a scenario. An expression reads nothing but numbers, and
// keeps track of the power of time that it holds, so that a time cannot pass for a rate.
package expr

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// The limits on an expression.
const (
	maxLength = 10_000
	maxDepth  = 64
	maxTerms  = 1e6 // in its sums together
)

// An Expr is an expression that has been read. It is safe for concurrent use.
type Expr struct {
	text       string
	root       node
	references []Reference
}

// A Reference is a name that an expression uses.
type Reference struct {
	Name     string // in lower case
	Argument *Expr  // nil unless the name is called, as unreliability(5y) is
}

func (e *Expr) String() string { return e.text }

// References returns the names that the expression uses, but for functions, pi and the indexes of sums.
func (e *Expr) References() []Reference { return e.references }

// Alone returns the name that makes up the whole expression, if one does.
func (e *Expr) Alone() (name string, ok bool) {
	n, ok := e.root.(*nameNode)
	if !ok {
		return "", false
	}
	return n.name, true
}

// A Value is a number, in the scenario's unit if it holds a time.
type Value struct {
	Number float64
	Nature Nature
}

// A Scope gives the values of names, which it is asked for in lower case.
type Scope interface {
	Value(name string) (Value, bool)
	// At returns a measure with its at.
	At(name string, argument float64) (Value, bool)
	// Names are those to suggest for one that is misspelt.
	Names() []string
}

// ErrNotFinite is the cause of an error about NaN, infinity or a division by zero.
var ErrNotFinite = errors.New("has no finite value")

// A mistake is at some place in an expression.
type mistake struct {
	offset  int
	problem string
	cause   error
}

func (m *mistake) Error() string { return m.problem }

func mistakef(offset int, format string, args ...any) error {
	return &mistake{offset: offset, problem: fmt.Sprintf(format, args...)}
}

// A placedError shows a mistake with the text around it.
type placedError struct {
	text string
	*mistake
}

func (e placedError) Unwrap() error { return e.cause }

func (e placedError) Error() string {
	const lead = 30 // bytes shown before the place, in a long expression
	offset := min(e.offset, len(e.text))
	shown := e.text
	if offset > lead+len("...") {
		shown = "..." + strings.ToValidUTF8(e.text[offset-lead:], "")
	}
	return fmt.Sprintf("in %s, at character %d: %s", table.Quote(shown), utf8.RuneCountInString(e.text[:offset])+1, e.problem)
}

func placed(text string, err error) error {
	if m, ok := errors.AsType[*mistake](err); ok {
		return placedError{text, m}
	}
	return err
}

// A Comparison is two expressions with one of <=, >=, < and > between them.
type Comparison struct {
	Left, Right *Expr
	Operator    string
}

// Holds reports whether it does for some values of its sides.
func (c *Comparison) Holds(left, right float64) bool {
	switch c.Operator {
	case "<=":
		return left <= right
	case ">=":
		return left >= right
	case "<":
		return left < right
	}
	return left > right
}

func (c *Comparison) String() string { return c.Left.text + " " + c.Operator + " " + c.Right.text }

// ParseComparison is like [Parse] for a comparison.
func ParseComparison(text string, unit float64) (*Comparison, error) {
	at := strings.IndexAny(text, "<>")
	if at < 0 {
		return nil, placed(text, mistakef(max(0, strings.Index(text, "=")), "write a comparison with <=, >=, < or >, such as goodput >= 0.9"))
	}
	end := at + 1
	if strings.HasPrefix(text[end:], "=") {
		end++
	}
	if second := strings.IndexAny(text[end:], "<>="); second >= 0 {
		return nil, placed(text, mistakef(end+second, "write one comparison here, with <=, >=, < or >, and several as a list"))
	}
	left, leftErr := Parse(strings.TrimSpace(text[:at]), unit)
	right, rightErr := Parse(strings.TrimSpace(text[end:]), unit)
	switch {
	case leftErr != nil:
		return nil, leftErr
	case rightErr != nil:
		return nil, rightErr
	}
	return &Comparison{Left: left, Right: right, Operator: text[at:end]}, nil
}
