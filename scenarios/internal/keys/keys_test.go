package keys

import (
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/format"
)

func TestShapesTakeWhatTheyDeclare(t *testing.T) {
	const secondsInHour = 3600
	for _, c := range []struct {
		shape           *format.Shape
		text, complaint string
	}{
		{Share, "1", ""},
		{Level, "1", "give"},
		{Whole(1, 5), "2.5", "whole"},
		{Time, "6mo", ""},
		{Rate, "90s", "unit"},
		{TimeLimit, ".inf", ""},
		{Tunable(Time, "daly"), "optimal", ""},
		{Tunable(Time, "daly"), "dalyy", "optimal or daly"},
		{List(Name, 2), "[a, b, c]", "2 is the limit"},
		{TimeOrDistribution, "2", ""},
		{Distribution, "2", "a rate or a time"},
		{Distribution, "{dist: weibull, shape: 2, scale: 3}", ""},
		{Distribution, "{dist: weibull, shape: 2}", "scale"},
		{Distribution, "{dist: constant, value: 1, sigma: 2}", "lognormal"},
	} {
		node, err := format.ParseValue("f", c.text)
		if err != nil {
			t.Fatal(err)
		}
		_, err = node.Check(c.shape, "key", secondsInHour)
		refused := err != nil
		if refused != (c.complaint != "") || refused && !strings.Contains(err.Error(), c.complaint) {
			t.Errorf("%s: got %v, want %q", c.text, err, c.complaint)
		}
	}
}
