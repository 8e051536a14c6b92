package spares

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules/internal/detection"
	"github.com/faultsim/faultsim/sim"
)

// A fleet is one module's copies, in domains of two.
type fleet struct {
	*Reconfigurer
	stock  *Stock
	system *faults.System
}

func newFleet(domains int, pool *Pool, lemons *faults.Lemons, retireAfter int) fleet {
	process := faults.Process{Arrival: dist.Exponential{Rate: 1}, PermanentShare: 1}
	own := process
	own.Lemons = lemons
	groups := []faults.Group{{Process: own, Count: 2 * domains}, {Process: process, Count: domains}}
	f := fleet{
		Reconfigurer: NewReconfigurer(1, []detection.Source{{Size: 1}, {Size: 2, Common: true}}),
		system:       faults.NewSystem(sim.NewKey(1), groups),
	}
	f.stock = &f.Stocks[0]
	f.stock.Pool = pool
	f.stock.Distinguish(lemons, retireAfter)
	f.system.Reset(0)
	f.Reset(0, false)
	return f
}

// replace takes out a copy or a domain, and returns how many copies that was, and how many of them were retired.
func (f fleet) replace(at detection.Site) (removed, retired int) {
	f.TakeOut(at, f.system)
	removed = f.stock.Wanted
	_, retired = f.stock.Send()
	f.stock.Pool.Await(removed)
	f.stock.InstallWanted(f.system)
	f.stock.Wanted = 0
	return removed, retired
}

func TestNoCopyIsLostOrMade(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		domains := rapid.IntRange(1, 4).Draw(t, "domains")
		retireAfter := rapid.IntRange(1, 4).Draw(t, "retireAfter")
		repair := dist.Exponential{Rate: 1}
		pool := NewPool(rapid.IntRange(0, 12).Draw(t, "spares"), repair, sim.NewKey(2))
		pool.PutInService(rapid.Float64Range(0, 10).Draw(t, "rate"), repair)
		f := newFleet(domains, pool, &faults.Lemons{Share: 0.3, Factor: 5, Cure: 0.5}, retireAfter)
		var carried int // the removals of the copies that have not been retired
		for range 50 {
			pool.Collect(pool.repairs.Now() + rapid.Float64Range(0, 1).Draw(t, "pause"))
			group := rapid.IntRange(0, 1).Draw(t, "group")
			member := rapid.IntRange(0, domains*(2-group)-1).Draw(t, "member")
			removed, retired := f.replace(detection.Site{Group: group, Member: member})
			carried += removed - retired*retireAfter

			away := slices.Clone(pool.returned[pool.head:])
			if pool.Ready != pool.untouched+len(away) || pool.Ready+pool.InRepair() != pool.Size {
				t.Fatalf("of %d spares, %d are ready (%d + %d) and %d in repair",
					pool.Size, pool.Ready, pool.untouched, len(away), pool.InRepair())
			}
			for c := range pool.repairs.Pending {
				away = append(away, c)
			}
			var found int
			for _, c := range away {
				found += c.Removals
			}
			for _, removals := range f.stock.removals {
				found += removals
			}
			if found != carried {
				t.Fatalf("the copies carry %d removals, want %d", found, carried)
			}
		}
	})
}

func TestCopiesTakeTurnsUntilTheyAreRetired(t *testing.T) {
	f := newFleet(1, NewPool(2, dist.Constant{}, sim.NewKey(2)), nil, 2)
	var got []int
	for range 9 {
		_, retired := f.replace(detection.Site{})
		f.stock.Pool.Collect(0)
		got = append(got, retired)
	}
	if want := []int{0, 0, 0, 1, 1, 1, 0, 0, 0}; !slices.Equal(got, want) {
		t.Errorf("the retirements are %v, want %v", got, want)
	}
}

func TestALemonComesBackUnlessCuredOrRetired(t *testing.T) {
	for _, c := range []struct {
		cure        float64
		retireAfter int
		lemon       bool
	}{{0, 0, true}, {1, 0, false}, {0, 1, false}, {0, 2, true}} {
		lemons := &faults.Lemons{Share: 1e-12, Factor: 5, Cure: c.cure}
		f := newFleet(1, NewPool(0, dist.Constant{Value: 1}, sim.NewKey(2)), lemons, c.retireAfter)
		f.system.SetLemon(0, 1, true)
		f.replace(detection.Site{Member: 1})
		if got := f.system.IsLemon(0, 1); got != c.lemon {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
