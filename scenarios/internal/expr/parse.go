package expr

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"text/scanner"
	"unicode/utf8"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// Parse reads an expression in a scenario whose unit is so many seconds, or 0 if it has none.
//
//	sum     = product { ("+" | "-") product }
//	product = signed { ("*" | "/") signed }
//	signed  = ("+" | "-") signed | primary [ ("^" | "**") signed ]
//	primary = number | name | name "(" sum { "," sum } ")" | "(" sum ")"
func Parse(text string, unit float64) (*Expr, error) {
	if utf8.RuneCountInString(text) > maxLength {
		return nil, fmt.Errorf("an expression may have %d characters at most; split it into parameters", maxLength)
	}
	p := &parser{lexer: newLexer(text, unit)}
	p.advance()
	root := p.sum()
	if p.token.kind != scanner.EOF {
		p.failAtToken("an operator")
	}
	if p.err != nil {
		return nil, placed(text, p.err)
	}
	return &Expr{text: text, root: root, references: p.references}, nil
}

// A parser keeps its first error, and then sees only the end, so that its rules read straight through.
type parser struct {
	*lexer
	token      token
	depth      int
	indexes    []string // of the sums that are open
	references []Reference
	err        error
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
	p.token = token{kind: scanner.EOF, offset: len(p.text)}
}

func (p *parser) advance() (passed token) {
	passed = p.token
	if p.err != nil {
		return passed
	}
	next, err := p.next()
	p.token = next
	if err != nil {
		p.fail(err)
	}
	return passed
}

func (p *parser) failAtToken(wanted string) {
	t := p.token
	switch t.kind {
	case scanner.EOF:
		p.fail(mistakef(len(p.text), "it ends where %s should come", wanted))
	case ')':
		p.fail(mistakef(t.offset, "%s should come before this bracket, or the bracket has no partner", wanted))
	case ',':
		p.fail(mistakef(t.offset, "%s should come here; a comma only parts a function's arguments, and numbers look like 1500 or 1.5", wanted))
	default:
		p.fail(mistakef(t.offset, "%s should come before %s; the operators are + - * / and ^", wanted, table.Quote(t.text)))
	}
}

func (p *parser) expect(kind rune, wanted string) {
	if p.token.kind != kind {
		p.failAtToken(wanted)
	}
	p.advance()
}

func (p *parser) sum() node     { return p.chain(p.product, '+', '-') }
func (p *parser) product() node { return p.chain(p.signed, '*', '/') }

func (p *parser) chain(operand func() node, operators ...rune) node {
	left := operand()
	for slices.Contains(operators, p.token.kind) {
		operator := p.advance()
		left = &operatorNode{operator: operator.kind, offset: operator.offset, left: left, right: operand()}
	}
	return left
}

func (p *parser) signed() node {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > maxDepth+1 {
		p.fail(mistakef(p.token.offset, "it is nested over %d deep; split it into parameters", maxDepth))
	}
	switch p.token.kind {
	case '+':
		p.advance()
		return p.signed()
	case '-':
		p.advance()
		return &negationNode{p.signed()}
	}
	base := p.primary()
	if p.token.kind != '^' {
		return base
	}
	operator := p.advance()
	return &operatorNode{operator: '^', offset: operator.offset, left: base, right: p.signed()}
}

func (p *parser) primary() node {
	switch p.token.kind {
	case scanner.Float:
		return p.advance().number
	case scanner.Ident:
		return p.named(p.advance())
	case '(':
		p.advance()
		inner := p.sum()
		p.expect(')', "a closing bracket")
		return inner
	}
	p.failAtToken("a number or a name")
	return nil
}

func (p *parser) named(t token) node {
	name := strings.ToLower(t.text)
	if p.token.kind == '(' {
		p.advance()
		return p.call(name, t)
	}
	for depth, index := range slices.Backward(p.indexes) {
		if index == name {
			return indexNode(depth)
		}
	}
	if name == "pi" {
		return &numberNode{value: Value{math.Pi, Pure}}
	}
	p.references = append(p.references, Reference{Name: name})
	return &nameNode{name: name, typed: t}
}

// call reads what follows the opening bracket.
func (p *parser) call(name string, t token) node {
	if name == "sum" {
		return p.series(t)
	}
	start, known := p.token.offset, len(p.references)
	arguments := []node{p.sum()}
	for p.token.kind == ',' {
		p.advance()
		arguments = append(arguments, p.sum())
	}
	end := p.token.offset
	p.expect(')', "a closing bracket")
	if f, isFunction := functions[name]; isFunction {
		if len(arguments) < f.least || len(arguments) > f.most {
			p.fail(mistakef(t.offset, "%s takes %s", name, f.describeArguments()))
		}
		return &functionNode{function: f, offset: t.offset, arguments: arguments}
	}
	if len(arguments) > 1 {
		p.fail(unknownName("function", t, functionNames()))
	}
	if p.err == nil {
		argument := &Expr{text: p.text[start:end], root: arguments[0], references: slices.Clone(p.references[known:])}
		p.references = append(p.references, Reference{Name: name, Argument: argument})
	}
	return &nameNode{name: name, typed: t, argument: arguments[0]}
}

func (p *parser) series(t token) node {
	const usage = ", as in sum(i, 1, 5, i^2)"
	index := strings.ToLower(p.token.text)
	p.expect(scanner.Ident, "the name of the index"+usage+",")
	s := &seriesNode{offset: t.offset, depth: len(p.indexes)}
	p.expect(',', "a comma"+usage+",")
	s.from = p.sum()
	p.expect(',', "a comma"+usage+",")
	s.to = p.sum()
	p.expect(',', "a comma"+usage+",")
	p.indexes = append(p.indexes, index)
	s.term = p.sum()
	p.indexes = p.indexes[:s.depth]
	p.expect(')', "a closing bracket")
	return s
}

// unknownName suggests the nearest of some names, or else lists them.
func unknownName(what string, t token, names []string) error {
	const lettersToASlip, mostListed = 3, 12
	problem := fmt.Sprintf("there is no %s %s", what, table.Quote(t.text))
	nearest, edits := table.Nearest(t.text, names)
	switch {
	case len(names) == 0:
		return mistakef(t.offset, "%s; write a number, or declare it under parameters", problem)
	case edits == 0:
		return mistakef(t.offset, "%s cannot be used like that: a measure with an at takes it in brackets, and nothing else does", t.text)
	case edits <= max(1, len(nearest)/lettersToASlip) && edits < len(t.text):
		return mistakef(t.offset, "%s; did you mean %q?", problem, nearest)
	case len(names) > mostListed:
		return mistakef(t.offset, "%s; the names include %s", problem, strings.Join(names[:mostListed], ", "))
	}
	return mistakef(t.offset, "%s; the names are %s", problem, strings.Join(names, ", "))
}
