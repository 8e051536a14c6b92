package detection

import "math"

// A PendingError also says which to watch among itself and the older ones, so that no event has to search.
type PendingError struct {
	Report
	nextDue      int // the undetected one that is due first, or NoError
	lastDetected int // the newest that has been detected, or NoError
}

// NoError stands for the index of none.
const NoError = -1

// LatentErrors are the errors that the task's state carries, oldest first.
type LatentErrors []PendingError

// Add leaves out an error that cannot matter. Whatever undoes an older error undoes
// this one too, so if it is due later it can show only while a spoiled checkpoint is restored.
func (l *LatentErrors) Add(report *Report, hasCheckpoints bool) {
	if older := l.nextDue(); older != NoError {
		due := (*l)[older].Due
		mayShowLater := hasCheckpoints && report.Due > due && !math.IsInf(report.Due, 1)
		if report.Due >= due && !mayShowLater {
			return
		}
	}
	*l = append(*l, PendingError{Report: *report})
	l.index(len(*l) - 1)
}

// index renews what to watch, from one error on.
func (l LatentErrors) index(from int) {
	for i := from; i < len(l); i++ {
		e := &l[i]
		e.nextDue = l[:i].nextDue()
		e.lastDetected = l[:i].lastDetected()
		switch {
		case e.Detected:
			e.lastDetected = i
		case e.nextDue == NoError || e.Due < l[e.nextDue].Due:
			e.nextDue = i
		}
	}
}

func (l LatentErrors) nextDue() int {
	if len(l) == 0 {
		return NoError
	}
	return l[len(l)-1].nextDue
}

func (l LatentErrors) lastDetected() int {
	if len(l) == 0 {
		return NoError
	}
	return l[len(l)-1].lastDetected
}

// detect marks an error, and the newer ones of the same instant, as detected.
func (l LatentErrors) detect(which int) {
	for i := which; i < len(l); i++ {
		if l[i].Due == l[which].Due {
			l[i].Detected = true
		}
	}
	l.index(which)
}

func (l LatentErrors) detectAll() {
	for i := range l {
		l[i].Detected = true
	}
	l.index(0)
}

// Spoil reports whether a checkpoint holds one of the errors.
func (l LatentErrors) Spoil(checkpoint float64) bool {
	return len(l) > 0 && l[0].Checkpoint < checkpoint
}

// Undo drops the errors that came after a checkpoint.
func (l *LatentErrors) Undo(checkpoint float64) {
	for len(*l) > 0 && (*l)[len(*l)-1].Checkpoint >= checkpoint {
		*l = (*l)[:len(*l)-1]
	}
}
