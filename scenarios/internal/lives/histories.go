package lives

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// A sighting is one row of a unit's history.
type sighting struct {
	age       float64
	unit, row int32
}

const (
	// stepsSampled are enough to find the usual step between snapshots.
	stepsSampled = 1 << 16
	// stepSlack is the share by which a step may differ from the usual one and count as regular.
	stepSlack = 0.25
)

// A fleet is the histories of all units.
type fleet struct {
	*lifeReader
	sightings []sighting // by unit, and then by age
	outcomes  []outcome  // by row
	step      float64    // between snapshots; 0 where the rows are events
}

// scanHistories joins the rows of each unit into lives. A failure ends one, and the next begins as new.
func (r *lifeReader) scanHistories(outcomes []outcome, visit visitor) error {
	f := &fleet{lifeReader: r, outcomes: outcomes}
	if err := f.gather(); err != nil {
		return err
	}
	if err := f.chooseStep(); err != nil {
		return err
	}
	done := 0
	for history := range f.histories {
		err := f.split(history, func(o fit.Observation) error { return visit(o, done) })
		if err != nil {
			return err
		}
		done += len(history)
	}
	return nil
}

// gather reads the rows, and groups them by unit in the order of the file.
func (f *fleet) gather() error {
	t := f.table
	err := budget.Check(fmt.Sprintf("sorting %d rows by unit", t.Len()), 2*int64(t.Len())*int64(unsafe.Sizeof(sighting{})))
	if err != nil {
		return &table.Error{File: f.file, Message: err.Error()}
	}
	// A unit that is installed again begins another history.
	type key struct{ id, start string }
	numbers := map[key]int32{}
	var sizes []int
	var life fit.Sample
	read := make([]sighting, 0, t.Len())
	err = t.EachRow(func(row int) (err error) {
		if !f.filled(row, idRole) {
			return t.Errorf(row, idRole, "is empty; name the unit in every row")
		}
		life, err = f.appendLife(life[:0], row, f.outcomes[row], countRole)
		if err != nil {
			return err
		}
		k := key{id: t.Text(row, idRole)}
		if f.twoDates {
			k.start = t.Text(row, startRole)
		}
		unit, known := numbers[k]
		if !known {
			unit = int32(len(sizes))
			numbers[k] = unit
			sizes = append(sizes, 0)
		}
		sizes[unit]++
		read = append(read, sighting{age: life[0].Time, unit: unit, row: int32(row)})
		return nil
	})
	if err != nil {
		return err
	}
	next := make([]int, len(sizes)+1)
	for unit, size := range sizes {
		next[unit+1] = next[unit] + size
	}
	f.sightings = make([]sighting, len(read))
	for _, s := range read {
		f.sightings[next[s.unit]] = s
		next[s.unit]++
	}
	f.sayf("%s names %d units", table.Quote(t.Heading(idRole)), len(sizes))
	return nil
}

func (f *fleet) histories(yield func([]sighting) bool) {
	rest := f.sightings
	for len(rest) > 0 {
		size := 1
		for size < len(rest) && rest[size].unit == rest[0].unit {
			size++
		}
		if !yield(rest[:size]) {
			return
		}
		rest = rest[size:]
	}
}

func (f *fleet) failed(s sighting) bool { return f.outcomes[s.row] != survived }

// sort puts a history in the order of age, and reports whether it was in that order, or in the reverse.
func (f *fleet) sort(history []sighting) (wasOrdered bool) {
	byAge := func(a, b sighting) int { return cmp.Compare(a.age, b.age) }
	wasOrdered = slices.IsSortedFunc(history, byAge) || slices.IsSortedFunc(history, func(a, b sighting) int { return byAge(b, a) })
	slices.SortFunc(history, func(a, b sighting) int {
		return cmp.Or(byAge(a, b), cmp.Compare(f.outcomes[a.row], f.outcomes[b.row]))
	})
	return wasOrdered
}

// chooseStep sorts the histories, and tells snapshots from events: a snapshot most often finds the unit working, and others follow it.
func (f *fleet) chooseStep() error {
	var steps []float64
	var working, failing int // rows that others follow
	disordered := -1         // a row of a unit whose times go up and down
	closed := true           // every unit with several rows is last seen working
	for history := range f.histories {
		wasOrdered := f.sort(history)
		if !wasOrdered && disordered < 0 {
			disordered = int(history[0].row)
		}
		closed = closed && (len(history) == 1 || !f.failed(history[len(history)-1]))
		for i, s := range history[:len(history)-1] {
			step := history[i+1].age - s.age
			switch {
			case f.failed(s):
				failing++
			case step > 0:
				working++
			}
			if step > 0 && len(steps) < stepsSampled {
				steps = append(steps, step)
			}
		}
	}
	step, regular := usualStep(steps)
	snapshots := working > failing
	surelyAges := snapshots && regular || working == 0 && closed
	switch {
	case disordered >= 0 && !surelyAges && f.dates == nil:
		return f.table.Errorf(disordered, idRole, "the times of %s go up and down. If they are its ages, sort the rows by time; "+
			"if each row is a life of its own, give --column id=none", table.Quote(f.table.Text(disordered, idRole)))
	case f.undated() && !snapshots:
		return f.askf(f.table.Heading(timeRole), "holds the dates of events, but not when each unit was new; "+
			"give --column start=HEADING and --column end=HEADING, or for a fault log, --log")
	case snapshots && !f.table.Has(entryRole):
		f.step = step
		f.sayf("the rows are snapshots, most often %.6g apart, and a unit is watched from that long before its first", step)
	}
	if f.undated() {
		f.sayf("the table gives no ages, so each unit is taken to be new when its watch begins")
	}
	if failing > 0 {
		f.sayf("%d failures are followed by more rows: the unit is then taken to be as new, and each gap is a life", failing)
	}
	return nil
}

// undated reports that times are dates, and that nothing says when a unit was new.
func (f *fleet) undated() bool { return f.dates != nil && !f.twoDates }

// usualStep returns the median, and whether most steps are near it.
func usualStep(steps []float64) (median float64, regular bool) {
	if len(steps) == 0 {
		return 0, false
	}
	slices.Sort(steps)
	median = steps[(len(steps)-1)/2]
	near := 0
	for _, step := range steps {
		if math.Abs(step-median) <= stepSlack*median {
			near++
		}
	}
	return median, 2*near > len(steps)
}

// split turns one unit's history into spells of exposure.
func (f *fleet) split(history []sighting, visit func(fit.Observation) error) error {
	var born, from float64 // the ages at which this life began, and from which it has been watched without a break
	switch {
	case f.undated():
		born = history[0].age - f.step
		from = born
	case f.step > 0:
		from = max(0, history[0].age-f.step)
	}
	seen := from
	endSpell := func() error {
		if seen == from {
			return nil
		}
		return visit(fit.Observation{Time: seen - born, Entry: from - born, Count: 1})
	}
	for i, s := range history {
		o := fit.Observation{Time: s.age}
		if err := f.readEntry(&o, int(s.row)); err != nil {
			return err
		}
		if o.Entry > seen && f.table.Has(entryRole) {
			if err := endSpell(); err != nil {
				return err
			}
			from = o.Entry
			seen = o.Entry
		}
		if !f.failed(s) {
			seen = s.age
			continue
		}
		if f.step > 0 && i > 0 && s.age == born {
			return f.table.Errorf(int(s.row), idRole, "%s fails twice at one time; remove one of the rows",
				table.Quote(f.table.Text(int(s.row), idRole)))
		}
		o = fit.Observation{Time: s.age - born, Entry: from - born, Failed: true, Count: 1}
		if f.outcomes[s.row] == failedBefore && seen < s.age {
			o.Inspected = true
			o.LastInspection = seen - born
		}
		if err := visit(o); err != nil {
			return err
		}
		born = s.age
		from = s.age
		seen = s.age
	}
	return endSpell()
}
