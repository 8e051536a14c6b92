package format

import "errors"

type impossible struct{ error }

func (e impossible) Unwrap() error { return e.error }

// Impossible marks the error of values that are each well written, but cannot go together.
func Impossible(err error) error { return impossible{err} }

// IsImpossible reports an error that [Impossible] has marked.
func IsImpossible(err error) bool { return errors.As(err, new(impossible)) }
