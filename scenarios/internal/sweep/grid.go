// Package sweep reads the grid of a sweep, and says what the results show along it. It knows nothing of machines.
package sweep

import (
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A Grid is every combination of some paths' values. Without a sweep it is nil, and has one point.
type Grid []axis

// An axis is a swept path and its values.
type axis struct {
	values      []*format.Node
	coordinates []result.Coordinate
}

// Points returns the number of points.
func (g Grid) Points() int {
	points := 1
	for _, a := range g {
		points *= len(a.values)
	}
	return points
}

// MarkTimes marks the coordinates of the paths that end in a key that takes times.
func (g Grid) MarkTimes(takesTimes func(key string) bool) {
	for _, a := range g {
		path := strings.ToLower(a.coordinates[0].Path)
		isTime := takesTimes(path[strings.LastIndex(path, ".")+1:])
		for i := range a.coordinates {
			a.coordinates[i].Time = isTime && a.coordinates[i].Number != nil
		}
	}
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
func (g Grid) Point(index int) (p result.Point) {
	for i, place := range g.places(index) {
		p = append(p, g[i].coordinates[place])
	}
	return p
}

// A Setter returns a copy of a tree with the value at a path, as [format.Node.Set] does.
type Setter func(root *format.Node, path string, value *format.Node) (*format.Node, error)

// Apply returns the scenario's tree at a point.
func (g Grid) Apply(root *format.Node, index int, set Setter) (*format.Node, error) {
	for i, place := range g.places(index) {
		var err error
		root, err = set(root, g[i].coordinates[place].Path, g[i].values[place])
		if err != nil {
			return nil, err
		}
	}
	return root, nil
}
