package fit

import (
	"errors"
	"math"
	"slices"
)

// A window is some right-truncated units, with the ages between which they had to fail.
type window struct{ from, to, count float64 }

func (s Sample) windows() (windows []window) {
	for _, o := range s {
		if o.Truncation > 0 {
			windows = append(windows, window{o.Entry, o.Truncation, o.Count})
		}
	}
	return windows
}

// withinTruncation says whether the units could have failed by their right truncation, if they have one.
func (o Observation) withinTruncation() bool {
	if o.Truncation == 0 {
		return true
	}
	if o.Failed {
		return o.Time <= o.Truncation && o.Entry < o.Truncation
	}
	return o.Time < o.Truncation
}

// withCertainFailures takes a censored unit that is right-truncated to have failed between the two ages, as it must have.
func (s Sample) withCertainFailures() Sample {
	certain := func(o Observation) bool { return !o.Failed && o.Truncation > 0 }
	if !slices.ContainsFunc(s, certain) {
		return s
	}
	s = slices.Clone(s)
	for i, o := range s {
		if certain(o) {
			s[i].Failed = true
			s[i].Inspected = true
			s[i].LastInspection = o.Time
			s[i].Time = o.Truncation
		}
	}
	return s.Compact()
}

// latestTruncation returns 0 unless every unit is right-truncated.
func (s Sample) latestTruncation() (latest float64) {
	for _, o := range s {
		if o.Truncation == 0 {
			return 0
		}
		latest = max(latest, o.Truncation)
	}
	return latest
}

// levelsOff says that a far larger scale is as likely, as it may be when only the short lives are seen.
func (l *likelihood) levelsOff(top peak) bool {
	const far = 5
	if len(l.partial.truncated) == 0 {
		return false
	}
	farther := top.moved(far, l.family.directions(top.point)[1])
	return farther.nearEdge() || !standsOut(top, []peak{{point: farther, height: l.at(farther)}})
}

// untruncatedTop is a start below the true scale: from the plateau above it, no climb finds its way back.
func (l *likelihood) untruncatedTop() peak {
	terms := *l.partial
	terms.truncated = nil
	naive := *l
	naive.partial = &terms
	start := naive.ridge(point{0, math.Log(l.exposure / l.failures)}, point{0, 1})
	if top, ok := naive.climb(start.point, nil); ok {
		start = top
	}
	return peak{point: start.point, height: l.at(start.point)}
}

var errOpenScale = errors.New("the failures do not thin out before the right truncation, so the lives may be as long as you like")

func (l *likelihood) noMaximum() error {
	if l.sample.latestTruncation() > 0 {
		return errOpenScale
	}
	return errDiverges
}
