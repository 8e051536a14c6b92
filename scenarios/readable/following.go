package readable

import "github.com/faultsim/faultsim/scenarios/result"

// Following marks the coordinates that vary, but only with those before them, as a table's later columns may.
// The others tell the points apart. There must be a point, and all must have the same paths.
func Following(points []result.Point) []bool {
	type member struct {
		group int
		text  string
	}
	follows := make([]bool, len(points[0]))
	groups := make([]int, len(points)) // of the points that are alike so far
	count := 1
	for i := range follows {
		refined := map[member]int{}
		varies := false
		for j, p := range points {
			m := member{groups[j], p[i].Text}
			if _, known := refined[m]; !known {
				refined[m] = len(refined)
			}
			groups[j] = refined[m]
			varies = varies || p[i].Text != points[0][i].Text
		}
		follows[i] = varies && len(refined) == count
		count = len(refined)
	}
	return follows
}
