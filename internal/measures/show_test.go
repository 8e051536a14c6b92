package measures

import (
	"slices"
	"testing"
)

func TestEachDeclarationIsWhole(t *testing.T) {
	for _, m := range declared {
		switch {
		case Named(m.Name) != m:
			t.Errorf("%s is declared twice", m.Name)
		case m.Title == "":
			t.Errorf("%s has no title", m.Name)
		case (m.At == NoArgument) != (m.AtTitle == ""):
			t.Errorf("%s must have both At and AtTitle, or neither", m.Name)
		case (m.Part || m.Limit != "") && m.Unit != Time:
			t.Errorf("%s must be a time", m.Name)
		case m.Opposite != "" && m.Unit != Probability:
			t.Errorf("%s must be a probability", m.Name)
		}
	}
}

func TestAnUndeclaredMeasureIsABareNumber(t *testing.T) {
	if m := Named("own"); m.Name != "own" || m.Unit != Number || m.Prominence != Main {
		t.Errorf("got %+v", m)
	}
}

func TestAMeasureIsShownUnlessItSaysOtherwise(t *testing.T) {
	some := []Measure{
		{Name: "new"},
		{Name: "omitted", Rank: nowhere},
		{Name: "detail", Prominence: Detail},
		{Name: "ranked detail", Prominence: Detail, Rank: Ranks{Plot: 2}},
		{Name: "first", Rank: Ranks{Plot: 1}},
	}
	got := Names(ranked(some, func(r Ranks) int { return r.Plot })...)
	if want := []string{"first", "ranked detail", "new"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
