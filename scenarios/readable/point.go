package readable

import (
	"strings"

	"github.com/faultsim/faultsim/scenarios/result"
)

// Paths lists a point's paths, or only their ends if they are long.
func Paths(p result.Point) string {
	var paths []string
	for _, c := range p {
		paths = append(paths, c.Path)
	}
	const longestHeader = 26
	for kept := 2; kept >= 1 && len(strings.Join(paths, ", ")) > longestHeader; kept-- {
		for i, path := range paths {
			steps := strings.Split(path, ".")
			paths[i] = strings.Join(steps[max(0, len(steps)-kept):], ".")
		}
	}
	return strings.Join(paths, ", ")
}

// Values lists a point's values, to stand under its [Paths].
func Values(p result.Point, unit string) string {
	var values []string
	for _, c := range p {
		values = append(values, Coordinate(c, unit))
	}
	return strings.Join(values, ", ")
}
