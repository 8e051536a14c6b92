package expr

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"text/scanner"
	"unicode"

	"github.com/faultsim/faultsim/internal/units"
)

// A token is a number, a name, an operator or the end.
type token struct {
	kind   rune // scanner.Float, scanner.Ident, scanner.EOF, or the operator itself
	text   string
	offset int
	number *numberNode
}

type lexer struct {
	text    string
	unit    float64
	scanner scanner.Scanner
}

func newLexer(text string, unit float64) *lexer {
	l := &lexer{text: text, unit: unit}
	l.scanner.Init(strings.NewReader(text))
	l.scanner.Mode = scanner.ScanIdents
	l.scanner.Error = func(*scanner.Scanner, string) {} // the parser refuses the character
	l.scanner.IsIdentRune = isNameRune
	return l
}

func isNameRune(r rune, place int) bool {
	return unicode.IsLetter(r) || place > 0 && (r == '_' || unicode.IsDigit(r))
}

func (l *lexer) next() (token, error) {
	kind := l.scanner.Scan()
	t := token{kind: kind, text: l.scanner.TokenText(), offset: l.scanner.Offset}
	switch {
	case kind == '*' && l.scanner.Peek() == '*':
		l.scanner.Next()
		t.kind, t.text = '^', "**"
	case quantity.MatchString(l.text[t.offset:]):
		return l.readNumber(t.offset)
	}
	return t, nil
}

// quantity matches a number, and what may make a time, a rate or a percentage of it.
var quantity = regexp.MustCompile(`^((?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)( *%)?(?: *(/)? *(\pL[\pL\d_]*)( *\()?)?`)

// fitSeconds is the time in which a part of 1 FIT fails once: 1e9 hours.
const fitSeconds = 1e9 * 3600

func (l *lexer) readNumber(offset int) (token, error) {
	parts := quantity.FindStringSubmatch(l.text[offset:])
	digits, percent, word := parts[1], parts[2], parts[4]
	over, called := parts[3] != "", parts[5] != ""
	n := &numberNode{offset: offset, value: Value{Nature: Pure}}
	var err error
	n.value.Number, err = readDigits(digits, offset)
	if err != nil {
		return token{}, err
	}
	if percent != "" {
		n.value.Number /= 100
	}
	n.text = digits + percent
	seconds := units.AfterNumber(word).Seconds()
	switch {
	case word == "" || over && (called || seconds == 0 || word == "M"): // what follows is no unit
	case word == "M":
		return token{}, mistakef(offset, "the unit M may mean millions, minutes or months; write 2.5e6, 2.5min or 75d")
	case over:
		n.text, n.over = parts[0], word
		n.setUnit(Rate, seconds, l.unit)
	case called || percent != "" || seconds == 0 && !isFIT(word):
		return token{}, mistakef(offset, "%s is no unit here; to multiply, write %s * %s", word, n.text, word)
	case isFIT(word):
		n.text = parts[0]
		n.setUnit(Rate, fitSeconds, l.unit)
	default:
		n.text = parts[0]
		n.setUnit(Time, seconds, l.unit)
	}
	if n.lacksUnit && n.over == "" {
		return token{}, n.unitMistake()
	}
	for l.scanner.Pos().Offset < offset+len(n.text) {
		l.scanner.Next()
	}
	return token{kind: scanner.Float, text: n.text, offset: offset, number: n}, nil
}

func isFIT(word string) bool {
	return strings.EqualFold(word, "FIT") || strings.EqualFold(word, "FITs")
}

func readDigits(digits string, offset int) (float64, error) {
	digits = strings.ReplaceAll(digits, "_", "")
	if len(digits) > 1 && digits[0] == '0' && unicode.IsDigit(rune(digits[1])) {
		return 0, mistakef(offset, "%s has a leading zero, which YAML may read as octal; remove it", digits)
	}
	x, _ := strconv.ParseFloat(digits, 64)
	mantissa, _, _ := strings.Cut(strings.ToLower(digits), "e")
	if math.IsInf(x, 0) || x == 0 && strings.ContainsAny(mantissa, "123456789") {
		return 0, mistakef(offset, "the number is too large or too small to hold")
	}
	return x, nil
}

// setUnit turns the number into the scenario's unit. Both units are in seconds.
func (n *numberNode) setUnit(nature Nature, own, scenarios float64) {
	n.value.Nature = nature
	n.lacksUnit = scenarios == 0
	if nature == Rate {
		n.value.Number = n.value.Number * scenarios / own
	} else {
		n.value.Number = n.value.Number * own / scenarios
	}
}

func (n *numberNode) unitMistake() error {
	return mistakef(n.offset, "%s has a unit, but the scenario has none to turn it into; add a line such as unit: h", n.text)
}
