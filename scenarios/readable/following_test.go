package readable

import (
	"slices"
	"testing"

	"github.com/faultsim/faultsim/scenarios/result"
)

func TestAColumnThatEarlierOnesSettleFollowsThem(t *testing.T) {
	var points []result.Point
	for _, row := range []string{"1aXk", "1aYk", "2bXk", "2bYk"} {
		var p result.Point
		for _, cell := range row {
			p = append(p, result.Coordinate{Text: string(cell)})
		}
		points = append(points, p)
	}
	if got := Following(points); !slices.Equal(got, []bool{false, true, false, false}) {
		t.Error(got)
	}
}
