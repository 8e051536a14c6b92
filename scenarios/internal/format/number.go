package format

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/internal/units"
)

// Largest bounds the size of every number, and its inverse that of all but 0, so
// that no sum of cubes can overflow.
const Largest = 1e60

// A Range is the numbers that a key takes.
type Range struct {
	Min, Max         float64
	OpenMin, OpenMax bool
	Integer          bool
	Time, Rate       bool // it may carry a unit: 90s, or 3/d, 250FIT or 1.5%/y
	Percent          bool // it may be written as 0.5%
	Literal          bool // it may not be an expression
}

// Holds reports whether a number is among them.
func (r *Range) Holds(x float64) bool {
	excluded := r.OpenMin && x == r.Min || r.OpenMax && x == r.Max || r.Integer && x != math.Trunc(x)
	return r.Min <= x && x <= r.Max && !excluded
}

func (r *Range) describe() string {
	text := "a number"
	switch {
	case r.Integer:
		text = "a whole number"
	case r.Time:
		text = "a time"
	case r.Rate:
		text = "a rate"
	}
	switch {
	case r.Min == -Largest:
		return text
	case r.Max >= Largest && r.OpenMin:
		return fmt.Sprintf("%s above %g", text, r.Min)
	case r.Max >= Largest:
		return fmt.Sprintf("%s of %g or more", text, r.Min)
	case r.OpenMin || r.OpenMax:
		return fmt.Sprintf("%s between %g and %g", text, r.Min, r.Max)
	}
	return fmt.Sprintf("%s from %g to %g", text, r.Min, r.Max)
}

var numberWithUnit = regexp.MustCompile(`^([-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?) *(% */|/)? *(\pL*)$`)

// fitSeconds is the time in which a part of 1 FIT fails once: 1e9 hours.
const fitSeconds = 1e9 * 3600

// convert turns x into the scenario's unit. Its own is a word after "", "/" or "%/".
func (r *Range) convert(x float64, per, word string, unit float64) (converted float64, problem string) {
	seconds := units.AfterNumber(word).Seconds()
	isRate := per != ""
	switch {
	case word == "M":
		return 0, "has the unit M, which may mean millions, minutes or months (write 2.5e6, 2.5min or 75d)"
	case !isRate && (strings.EqualFold(word, "FIT") || strings.EqualFold(word, "FITs")):
		seconds = fitSeconds
		isRate = true
	case strings.HasPrefix(per, "%"):
		x /= 100
	}
	switch {
	case seconds == 0 || isRate && !r.Rate || !isRate && !r.Time:
		return 0, "has a unit that is unknown, or does not belong here (times look like 90s, 5min or 2h, and rates like 3/d, 250FIT or 1.5%/y)"
	case unit == 0:
		return 0, "has a unit, but the scenario has none to turn it into (add a line such as unit: h)"
	case isRate:
		return x * unit / seconds, ""
	}
	return x * seconds / unit, ""
}

const (
	notANumber    = "is not a number"
	outsideLimits = "is outside the limits of 1e-60 and 1e60"
)

// readNumber sets the node's number, or says what is wrong with its text.
func (n *Node) readNumber(r *Range, unit float64) (problem string) {
	if word := strings.ToLower(strings.TrimLeft(n.Text, "+.")); (word == "inf" || word == "infinity") && math.IsInf(r.Max, 1) {
		n.number = r.Max
		return ""
	}
	text := n.Text
	inPercent := false
	if r.Percent {
		text, inPercent = strings.CutSuffix(text, "%")
	}
	parts := numberWithUnit.FindStringSubmatch(text)
	if parts == nil {
		return notANumber
	}
	digits := strings.ReplaceAll(parts[1], "_", "")
	per := parts[2]
	suffix := parts[3]
	if bare := strings.TrimLeft(digits, "+-"); len(bare) > 1 && bare[0] == '0' && bare[1] >= '0' && bare[1] <= '9' {
		return "has a leading zero, which YAML may read as octal"
	}
	x, _ := strconv.ParseFloat(digits, 64)
	underflow := x == 0 && strings.ContainsAny(strings.Split(strings.ToLower(digits), "e")[0], "123456789")
	if inPercent {
		x /= 100
	}
	n.timed = suffix != "" || per != ""
	if n.timed {
		x, problem = r.convert(x, per, suffix, unit)
		if problem != "" {
			return problem
		}
	}
	if underflow {
		return outsideLimits
	}
	return n.setNumber(x, r)
}

// setNumber sets the node's number, and says what is wrong with it.
func (n *Node) setNumber(x float64, r *Range) (problem string) {
	n.number = x
	if x == 0 {
		n.number = 0 // not -0
	}
	switch {
	case math.Abs(x) > Largest || x != 0 && math.Abs(x) < 1/Largest:
		return outsideLimits
	case r.Integer && x != math.Trunc(x):
		return "is not a whole number"
	case !r.Holds(x):
		return "is out of range"
	}
	return ""
}
