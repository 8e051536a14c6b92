package table

import (
	"math"
	"strconv"
	"strings"
)

// Spaces and apostrophes can only group digits.
var groupMarks = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "\u2009", "", "'", "", "’", "", "−", "-")

// parseNumber reads a number with the given decimal mark. The other mark may group thousands.
func parseNumber(text string, decimal byte) (float64, bool) {
	if strings.Trim(text, "0123456789.,eE+-") != "" {
		for i, group := range strings.FieldsFunc(text, func(r rune) bool { return groupMarks.Replace(string(r)) == "" }) {
			if digits := len(group) - len(strings.TrimLeft(group, "0123456789")); i > 0 && digits != 3 {
				return 0, false
			}
		}
		text = groupMarks.Replace(text)
		if strings.Trim(text, "0123456789.,eE+-") != "" {
			return 0, false
		}
	}
	if grouping := string('.' + ',' - decimal); strings.Contains(text, grouping) {
		whole, fraction, _ := strings.Cut(text, string(decimal))
		groups := strings.Split(strings.TrimLeft(whole, "+-"), grouping)
		for i, group := range groups {
			if i > 0 && len(group) != 3 || len(group) > 3 || group == "" || i == 0 && group[0] == '0' ||
				strings.Trim(group, "0123456789") != "" || strings.Contains(fraction, grouping) {
				return 0, false
			}
		}
		text = strings.ReplaceAll(text, grouping, "")
	}
	x, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return x, err == nil && !math.IsInf(x, 0)
}

// spelling returns the decimal mark that text proves, or 0, and whether it is a number at all.
func spelling(text string) (decimal byte, numeric bool) {
	_, point := parseNumber(text, '.')
	_, comma := parseNumber(text, ',')
	switch {
	case point == comma:
		return 0, point
	case point:
		return '.', true
	}
	return ',', true
}

// settleDecimal takes the decimal mark from the options, or from the first number that proves it.
func (t *Table) settleDecimal() error {
	if t.options.Decimal != "" {
		t.decimal = map[string]byte{"point": '.', "comma": ','}[t.options.Decimal]
		return nil
	}
	var doubt error
	for row := range t.Len() {
		for column, c := range t.columns {
			if !c.Numeric || !t.Has(column) || !strings.ContainsAny(t.Text(row, column), ".,") {
				continue
			}
			text := t.Text(row, column)
			decimal, numeric := spelling(text)
			t.decimal = decimal
			if decimal != 0 {
				return nil
			}
			// Those who write 1.234 for a thousand and more also separate cells with semicolons.
			if numeric && doubt == nil && (strings.Contains(text, ",") || t.separator == ';' && t.several) {
				doubt = t.Errorf(row, column, "%s may be a fraction or a thousand times that; "+
					"give --decimal point or --decimal comma (in a scenario, the key decimal)", Quote(text))
			}
		}
	}
	t.decimal = '.'
	return doubt
}

// Number returns a cell as a number.
func (t *Table) Number(row, column int) (float64, error) {
	text := t.Text(row, column)
	x, ok := parseNumber(text, t.decimal)
	if ok {
		return x, nil
	}
	if _, numeric := spelling(text); numeric {
		return 0, t.Errorf(row, column, "%s does not fit the decimal mark %q of the other numbers; write them all alike", Quote(text), t.decimal)
	}
	return 0, t.badCell(row, column, Quote(text)+" is not a number; mend or remove the row, or "+skipAdvice)
}
