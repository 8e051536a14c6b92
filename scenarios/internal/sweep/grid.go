// Package sweep reads the grid of a sweep, and says what the results show along it. It knows nothing of machines.
package sweep

import (
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A Grid is every combination of its axes' values. Without a sweep it is nil, and has one point.
type Grid []axis

// An axis is a list, a range, some cases or a table.
type axis struct {
	values   []value
	paths    []string // all that its values set, in full
	isCases  bool
	isDesign bool // it is under choose, whose axes come last
}

// A value is one place on an axis. All values of an axis have coordinates of the same paths.
type value struct {
	coordinates result.Point
	assignments []assignment
}

type assignment struct {
	path string // as it was typed
	node *format.Node
}

// Points returns the number of points.
func (g Grid) Points() int {
	points := 1
	for _, a := range g {
		points *= len(a.values)
	}
	return points
}

// Split returns the axes of the sweep, and those of the designs. Point i of the grid is
// point i / designs.Points() of the first with point i % designs.Points() of the second.
func (g Grid) Split() (sweep, designs Grid) {
	first := slices.IndexFunc(g, func(a axis) bool { return a.isDesign })
	if first < 0 {
		return g, nil
	}
	return g[:first], g[first:]
}

// paths returns all that the grid sets, in full.
func (g Grid) paths() (paths []string) {
	for _, a := range g {
		paths = append(paths, a.paths...)
	}
	return paths
}

// places returns each axis's index at a point. The last axis changes fastest.
func (g Grid) places(index int) []int {
	places := make([]int, len(g))
	for i, a := range slices.Backward(g) {
		places[i] = index % len(a.values)
		index /= len(a.values)
	}
	return places
}

// Point returns the point with the given index, from 0.
func (g Grid) Point(index int) result.Point { return g.pointWithout(index, -1) }

// pointWithout leaves out the coordinates of one axis.
func (g Grid) pointWithout(index, leftOut int) (p result.Point) {
	for i, place := range g.places(index) {
		if i != leftOut {
			p = append(p, g[i].values[place].coordinates...)
		}
	}
	return p
}

// Apply returns the scenario's tree at a point. Cases come first, so that other axes may name what they bring in.
func (g Grid) Apply(root *format.Node, index int, set Setter) (*format.Node, error) {
	var ofCases, ofOthers []assignment
	for i, place := range g.places(index) {
		if g[i].isCases {
			ofCases = append(ofCases, g[i].values[place].assignments...)
		} else {
			ofOthers = append(ofOthers, g[i].values[place].assignments...)
		}
	}
	for _, a := range slices.Concat(ofCases, ofOthers) {
		var err error
		root, err = set(root, a.path, a.node)
		if err != nil {
			return nil, err
		}
	}
	return root, nil
}
