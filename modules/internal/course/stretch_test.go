package course

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

// A walk is a course that is taken one unit of time at a time, and lists its checkpoints.
type walk struct {
	work, interval, done int
	places               []int // the work at each checkpoint
	pause                int   // what is left of a verification and a checkpoint
	pauseAfter           func(checkpoint int) int
}

func (w *walk) step() {
	if w.pause > 0 {
		w.pause--
		if w.pause == 0 {
			w.places = append(w.places, w.done)
		}
		return
	}
	w.done++
	w.pauseIfDue()
}

func (w *walk) since() int { return w.done - w.places[len(w.places)-1] }

func (w *walk) pauseIfDue() {
	if w.pause == 0 && w.interval > 0 && w.since() >= w.interval && w.done < w.work {
		w.pause = w.pauseAfter(len(w.places))
	}
}

func (w walk) remaining() (time int) {
	w.places = append([]int(nil), w.places...)
	for ; w.done < w.work; time++ {
		w.step()
	}
	return time
}

func TestAChangingCourseIsAWalk(t *testing.T) {
	const unit = 0.1 // so that the arithmetic rounds
	rapid.Check(t, func(t *rapid.T) {
		w := walk{work: rapid.IntRange(1, 80).Draw(t, "work"), places: []int{0}, pauseAfter: func(int) int { return 2 }}
		var schedule *Schedule
		verification := 0
		if rapid.Bool().Draw(t, "levels") {
			verification = 1
			schedule = NewSchedule([]Level{{Checkpoint: 2 * unit, Every: 1}, {Checkpoint: 4 * unit, Every: 3}}, true, unit)
			w.pauseAfter = func(checkpoint int) int { return [3]int{7, 3, 3}[checkpoint%3] }
		}
		intervals := rapid.IntRange(0, 12)
		w.interval = intervals.Draw(t, "interval")
		var paused float64
		p := New(2*unit, schedule, Accounts{&paused, &paused, &paused})
		p.BeginChangeable(float64(w.work)*unit, float64(w.interval)*unit)
		same := func(what string, got float64, want int) {
			if !(math.Abs(got-float64(want)*unit) < 1e-9) {
				t.Fatalf("%s is %v, not %d units", what, got, want)
			}
		}
		pauses := 0
		for range 30 {
			steps := rapid.IntRange(0, 15).Draw(t, "steps")
			if steps >= w.remaining() {
				return
			}
			for range steps {
				pauses += min(1, w.pause)
				w.step()
			}
			if schedule != nil {
				p.AdvanceBySchedule(float64(steps)*unit, p.LastPiece)
			} else {
				p.Advance(float64(steps) * unit)
			}
			same("the time in pauses", paused, pauses)
			same("the checkpoint", p.Piece*unit, len(w.places)-1)
			drain := rapid.IntRange(0, 20).Draw(t, "drain")
			drained := -1
			for i, place := range w.places {
				same("the work since a checkpoint", p.WorkSince(float64(i)), w.done-place)
				if w.done-place >= drain {
					drained = i
				}
			}
			same("the drained checkpoint", max(-1, min(p.Piece, p.behind(float64(drain)*unit)))*unit, drained)
			if back := rapid.IntRange(-3, 3).Draw(t, "back"); back >= 0 {
				w.places = w.places[:max(1, len(w.places)-back)]
				w.done = w.places[len(w.places)-1]
				w.pause = 0
				p.ReturnTo(p.Earlier(back))
			}
			w.interval = intervals.Draw(t, "interval")
			w.pauseIfDue()
			p.Replan(float64(w.interval) * unit)
			same("the time to the end", p.Remaining(), w.remaining()+verification)
		}
	})
}
