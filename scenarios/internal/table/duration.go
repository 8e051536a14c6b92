package table

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/internal/units"
)

var (
	// clockLength ends a length of time. Slurm puts the days before it, with a dash.
	clockLength = regexp.MustCompile(`(?:^(\d+)-|^|\s)(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$`)
	unitLength  = regexp.MustCompile(`^(\d+(?:\.\d*)?|\.\d+)\s*(\pL+)[\s,]*`)
)

// Duration reads a length of time that shows its own units, such as 10d 15h 35m, 02:03:04, 1-02:03:04 or 19 days 09:59:00.
// A bare number is none, and nor is 02:03, which may be hours or minutes.
func Duration(text string) (seconds float64, ok bool) {
	if text == "" {
		return 0, false
	}
	if clock := clockLength.FindStringSubmatch(text); clock != nil {
		for i, size := range []float64{86400, 3600, 60, 1} {
			count, _ := strconv.ParseFloat(clock[i+1], 64) // absent days count as 0
			seconds += count * size
		}
		text = strings.TrimSuffix(text, clock[0])
	}
	for text != "" {
		term := unitLength.FindStringSubmatch(text)
		if term == nil {
			return 0, false
		}
		count, err := strconv.ParseFloat(term[1], 64)
		unit := units.AfterNumber(term[2])
		if err != nil || unit == 0 {
			return 0, false
		}
		seconds += count * unit.Seconds()
		text = text[len(term[0]):]
	}
	return seconds, true
}
