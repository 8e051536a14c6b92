package scenarios

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// A Point is where a row lies in a sweep. Without a sweep it is nil.
type Point []Coordinate

// A Coordinate is the value of one swept path.
type Coordinate struct {
	Path   string
	Text   string
	Number *float64 // nil if the value is not a number
}

func (p Point) String() string {
	parts := make([]string, len(p))
	for i, c := range p {
		parts[i] = c.Path + " = " + c.Text
	}
	return strings.Join(parts, ", ")
}

// MarshalJSON writes an object from path to value, in the order of the sweep.
func (p Point) MarshalJSON() ([]byte, error) {
	if p == nil {
		return []byte("null"), nil
	}
	parts := make([][]byte, len(p))
	for i, c := range p {
		path, _ := json.Marshal(c.Path)
		value, _ := json.Marshal(c.Text)
		if c.Number != nil {
			value, _ = Number(*c.Number).MarshalJSON()
		}
		parts[i] = slices.Concat(path, []byte(":"), value)
	}
	return slices.Concat([]byte("{"), bytes.Join(parts, []byte(",")), []byte("}")), nil
}

// An axis is a swept path and its values.
type axis struct {
	values      []*node
	coordinates []Coordinate
}

var (
	anyNumber = number(format.Range{Min: -format.Largest, Max: math.Inf(1), Time: true, Rate: true})
	aBound    = number(format.Range{Min: -format.Largest, Max: format.Largest, Time: true, Rate: true})
	aRange    = mapping(
		required("from", aBound, "It is the first value."), required("to", aBound, "It is the last value."),
		required("points", whole(2, maxPoints), "It is the number of values."), optional("scale", words("linear", "log"), ""))
)

func readSweep(sweep *node, unit float64) (axes []axis, err error) {
	if sweep != nil && !sweep.IsMapping() {
		return nil, sweep.Errorf("sweep must map paths to lists or ranges, such as costs.reconfigure: [1, 2, 5]")
	}
	points := 1
	for _, entry := range sweep.List() {
		entry, _ = entry.Check(&shape{Raw: true}, "sweep."+entry.Key, unit)
		top, _, _ := strings.Cut(strings.ToLower(entry.Key), ".")
		if slices.Contains([]string{"", "faultsim", "name", "description", "study", "unit", "sweep"}, top) {
			return nil, entry.Errorf("this key is the same for a whole scenario; sweep another")
		}
		a, err := readAxis(entry, unit)
		if err != nil {
			return nil, err
		}
		if points *= len(a.values); points > maxPoints {
			return nil, entry.Errorf("the sweep has over %d points; split it, or use fewer values", maxPoints)
		}
		axes = append(axes, a)
	}
	return axes, nil
}

func readAxis(entry *node, unit float64) (a axis, err error) {
	cases := entry.Get("cases")
	switch {
	case entry.IsList():
		a.values = entry.Items
	case cases.IsMapping() && len(entry.Items) == 1:
		a.values = cases.Items
	case entry.IsMapping():
		if a.values, err = readRange(entry, unit); err != nil {
			return a, err
		}
	}
	if len(a.values) == 0 {
		return a, entry.Errorf("give a list such as [1, 2, 5], or a range such as {from: 1, to: 100, points: 9, scale: log}")
	}
	seen := map[string]bool{}
	for _, value := range a.values {
		c := Coordinate{Path: entry.Key, Text: value.String()}
		if n, err := value.Check(anyNumber, "", unit); cases != nil {
			c.Text = value.Key
		} else if err == nil {
			c.Number = new(n.Or(0))
			c.Text = strconv.FormatFloat(*c.Number, 'g', -1, 64)
		}
		if seen[c.Text] {
			return a, entry.Errorf("has the value %s twice; give each once", c.Text)
		}
		seen[c.Text], a.coordinates = true, append(a.coordinates, c)
	}
	return a, nil
}

// wholeKeys take only whole numbers, so a range over one is rounded.
var wholeKeys = []string{"count", "max_faults", "instructions", "tasks", "attempts", "retries", "rollbacks", "earlier_rollbacks",
	"votes", "reexecutions", "units", "needed", "crews", "replications", "seed"}

func readRange(entry *node, unit float64) (values []*node, err error) {
	r, err := entry.Check(aRange, "sweep."+entry.Key, unit)
	if err != nil {
		return nil, err
	}
	from, to, points := r.Get("from").Or(0), r.Get("to").Or(0), r.Get("points").Or(0)
	logarithmic := r.Get("scale").TextOr("") == "log"
	if logarithmic && min(from, to) <= 0 {
		return nil, r.Errorf("a logarithmic range needs from and to above 0")
	}
	rounded := slices.Contains(wholeKeys, strings.ToLower(entry.Key[strings.LastIndex(entry.Key, ".")+1:]))
	for i := 0.0; i < points; i++ {
		x := (from*(points-1-i) + to*i) / (points - 1)
		if logarithmic {
			x = from * math.Pow(to/from, i/(points-1))
		}
		// Twelve digits make a value the same in every range that passes through it.
		text := strconv.FormatFloat(x, 'g', 12, 64)
		if rounded {
			text = strconv.FormatFloat(math.Round(x), 'f', 0, 64)
		}
		if len(values) == 0 || values[len(values)-1].Text != text {
			values = append(values, entry.Scalar(text))
		}
	}
	return values, nil
}

// Points returns the number of points in the sweep, or 1 if there is none.
func (s *Scenario) Points() int {
	points := 1
	for _, a := range s.axes {
		points *= len(a.values)
	}
	return points
}

// places returns each axis's index at a point. The last axis changes fastest.
func (s *Scenario) places(index int) []int {
	places := make([]int, len(s.axes))
	for i, a := range slices.Backward(s.axes) {
		places[i], index = index%len(a.values), index/len(a.values)
	}
	return places
}

// Point returns the point with the given index, from 0.
func (s *Scenario) Point(index int) (p Point) {
	for i, place := range s.places(index) {
		p = append(p, s.axes[i].coordinates[place])
	}
	return p
}

func (s *Scenario) treeAt(index int) (root *node, err error) {
	root = s.root
	for i, place := range s.places(index) {
		if root, err = root.Set(s.axes[i].coordinates[place].Path, s.axes[i].values[place]); err != nil {
			return nil, err
		}
	}
	return root, nil
}
