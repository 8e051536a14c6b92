package features

import (
	"errors"
	"testing"

	"github.com/faultsim/faultsim/analytic"
)

type wheel struct {
	Size  int
	Flat  bool
	Spare *wheel
}

type car struct {
	Wheels  []wheel
	Trailer *wheel
	Roof    []int
	cached  int
}

func TestASetDeclinesWhatItWasNotToldOf(t *testing.T) {
	set := NewSet(
		Wording(func(c *car) map[any]analytic.Assumption {
			return map[any]analytic.Assumption{&c.Trailer: "no trailer", &c.Wheels: "no wheels"}
		}),
		Any(func(c *car) []any { return []any{&c.Wheels} }),
		Any(func(w *wheel) []any { return []any{&w.Spare} }),
		Only(func(w *wheel) []any { return []any{&w.Size} }, func(w *wheel) bool { return w.Size == 16 }, "usual wheels"))
	for name, c := range map[string]struct {
		model any
		want  error
	}{
		"nothing set":           {car{Roof: []int{}, cached: 1}, nil},
		"handled":               {&car{Wheels: []wheel{{}, {Size: 16}}}, nil},
		"a condition fails":     {car{Wheels: []wheel{{Size: 16}, {Size: 20}}}, analytic.Assumption("usual wheels")},
		"worded":                {car{Trailer: &wheel{}}, analytic.Assumption("no trailer")},
		"worded by its name":    {car{Roof: []int{0}}, analytic.Assumption("that car.Roof is not set")},
		"deep in its own type":  {wheel{Spare: &wheel{Spare: &wheel{Flat: true}}}, analytic.Assumption("that wheel.Flat is not set")},
		"a condition at a root": {wheel{Size: 3}, analytic.Assumption("usual wheels")},
	} {
		if got := set.Check(c.model); !errors.Is(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestADeclarationMustGiveAddresses(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("a field's value was taken for its address")
		}
	}()
	Any(func(c *car) []any { return []any{c.Trailer} })
}
