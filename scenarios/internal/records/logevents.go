package records

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

func pairsEvents(t *table.Table) bool {
	for row := 0; t.Has(eventColumn) && row < t.Len(); row++ {
		if endsFault(t.Text(row, eventColumn)) {
			return true
		}
	}
	return false
}

type logEvent struct {
	row, module int
	at          float64
	starts      bool
}

// readEvents reads a log whose rows each start a fault or end one, or give a module's state.
func (r *logReader) readEvents() error {
	meanings, err := r.meanings()
	if err != nil {
		return err
	}
	events := make([]logEvent, 0, r.table.Len())
	var starts, passedOver int
	err = r.eachRow(func(row int, modules []int, at float64) error {
		meaning := meanings[strings.ToLower(r.table.Text(row, r.wordColumn))]
		if meaning == neither {
			passedOver++
			return nil
		}
		for _, module := range modules {
			events = append(events, logEvent{row, module, at, meaning == starting})
		}
		if meaning == starting {
			starts += len(modules)
		}
		return nil
	})
	if err != nil || starts == 0 {
		return err
	}
	if passedOver > 0 {
		r.notef("%d events neither start a fault nor end one, and are passed over", passedOver)
	}
	if r.areSamples(events) {
		r.followStates(events)
		return nil
	}
	r.Reading = append(r.Reading, fmt.Sprintf("%d events start a fault, and %d end one", starts, len(events)-starts))
	if starts == len(events) {
		r.assumef("no event ends a fault, so each is taken to be over at once")
		for _, e := range events {
			r.add(e.row, faults.Entry{Start: e.at, End: e.at}, e.module)
		}
		return nil
	}
	r.pair(events)
	return nil
}

// pair gives each end to its module's latest open fault, so that a lost end leaves an early fault open, which is detected.
func (r *logReader) pair(events []logEvent) {
	// Ends come first among events of one instant, whatever the order of the rows.
	slices.SortStableFunc(events, func(a, b logEvent) int {
		if a.at != b.at || a.starts == b.starts {
			return cmp.Compare(a.at, b.at)
		}
		if a.starts {
			return 1
		}
		return -1
	})
	open := make([][]int, len(r.modules))
	spare := make([][]logEvent, len(r.modules)) // ends that found no open fault
	firstStart := slices.Repeat([]float64{math.Inf(1)}, len(r.modules))
	for _, e := range events {
		m := e.module
		lastOpen := len(open[m]) - 1
		lastSpare := len(spare[m]) - 1
		if e.starts {
			firstStart[m] = min(firstStart[m], e.at)
		}
		switch {
		case e.starts && lastSpare >= 0 && spare[m][lastSpare].at == e.at:
			spare[m] = spare[m][:lastSpare]
			r.add(e.row, faults.Entry{Start: e.at, End: e.at}, m)
		case e.starts:
			open[m] = append(open[m], len(r.Faults))
			r.add(e.row, faults.Entry{Start: e.at, End: e.at, Open: true}, m)
		case lastOpen >= 0:
			f := &r.Faults[open[m][lastOpen]]
			f.End = e.at
			f.Open = false
			open[m] = open[m][:lastOpen]
		default:
			spare[m] = append(spare[m], e)
		}
	}
	r.placeSpareEnds(spare, firstStart)
}

// placeSpareEnds takes a repair that is its module's first event for the end of a fault older than the log.
func (r *logReader) placeSpareEnds(spare [][]logEvent, firstStart []float64) {
	var older, idle int
	for module, ends := range spare {
		for i, e := range ends {
			if i == 0 && e.at < firstStart[module] && endWord.MatchString(r.table.Text(e.row, r.wordColumn)) {
				older++
				r.add(e.row, faults.Entry{Start: math.Inf(-1), End: e.at}, module)
			} else {
				idle++
			}
		}
	}
	if older > 0 {
		r.assumef("%d modules begin with the end of a fault, and are taken to be down from the beginning of the watch", older)
	}
	if idle > 0 {
		r.assumef("%d events would end a fault where none is open, and are left out", idle)
	}
}
