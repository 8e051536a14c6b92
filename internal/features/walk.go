package features

import (
	"reflect"

	"github.com/faultsim/faultsim/analytic"
)

// A walk visits only the fields of a struct that can make a solver decline, so that
// a long log costs nothing. It is nil if there are none.
type walk struct{ steps []step }

type step struct {
	rule
	index  int
	inside *walk
}

// plan returns the walk of the struct that a type holds. Those in begun are not planned again, as a type may hold itself.
func (r Rules) plan(t reflect.Type, begun map[reflect.Type]*walk) *walk {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice || t.Kind() == reflect.Array {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	if w, ok := begun[t]; ok {
		return w
	}
	w := &walk{}
	begun[t] = w
	for i := range t.NumField() {
		f := t.Field(i)
		if !f.IsExported() {
			continue
		}
		s := step{rule: r[field{t, i}], index: i}
		if s.words == "" {
			s.words = analytic.Assumption("that " + t.Name() + "." + f.Name + " is not set")
		}
		if s.handled {
			s.inside = r.plan(f.Type, begun)
		}
		canDecline := !s.handled || s.holds != nil || s.inside != nil
		if canDecline {
			w.steps = append(w.steps, s)
		}
	}
	if w.steps == nil {
		begun[t] = nil
	}
	return begun[t]
}

func (w *walk) check(v reflect.Value) error {
	if w == nil {
		return nil
	}
	switch v.Kind() {
	case reflect.Struct:
		return w.checkFields(v)
	case reflect.Pointer:
		return w.check(v.Elem())
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			if err := w.check(v.Index(i)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *walk) checkFields(owner reflect.Value) error {
	for i := range w.steps {
		s := &w.steps[i]
		value := owner.Field(s.index)
		if !isSet(value) {
			continue
		}
		if !s.handled || s.holds != nil && !s.holds(owner) {
			return s.words
		}
		if err := s.inside.check(value); err != nil {
			return err
		}
	}
	return nil
}

func isSet(v reflect.Value) bool {
	if v.Kind() == reflect.Slice {
		return v.Len() > 0
	}
	return !v.IsZero()
}
