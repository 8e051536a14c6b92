// Package blame turns a policy's panic, or an answer that the machine cannot follow, into an error that says how to repeat it.
package blame

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"strings"

	"github.com/faultsim/faultsim/modules"
)

// A Failure is a policy's panic, impossible action or impossible change of plan.
type Failure struct {
	Policy   string            // empty if it is not known
	Problem  string            // what it did, with the place of a panic
	Incident *modules.Incident // the latest that it was told of, or nil
	// Replication is the one that was being played, if any.
	Replication uint64
	Seed        uint64
	// Traced reports that a trace of Replication repeats the failure. Trace then holds the command's arguments for that.
	Traced bool
	Trace  []string
}

func (f *Failure) Error() string {
	text := f.Problem
	if f.Policy != "" {
		text = fmt.Sprintf("policy %q: %s", f.Policy, text)
	}
	if f.Incident != nil {
		text += "\nIts latest incident: " + describe(f.Incident)
	}
	if f.Traced {
		return text + fmt.Sprintf("\nThat was in replication %d, with seed %d.", f.Replication, f.Seed)
	}
	return text + fmt.Sprintf("\nNo trace shows it, as when a solver or a search asks; the same command repeats it, with seed %d.", f.Seed)
}

// describe lists the fields that a policy can read.
func describe(incident *modules.Incident) string {
	var fields []string
	for field, value := range reflect.ValueOf(*incident).Fields() {
		if field.IsExported() {
			fields = append(fields, fmt.Sprintf("%s %v", field.Name, value))
		}
	}
	return strings.Join(fields, ", ")
}

// Of returns the failure that an error holds, or nil.
func Of(err error) *Failure {
	failure, _ := errors.AsType[*Failure](err)
	return failure
}

// A Suspect is the policy whose code may be running, as far as that is known.
type Suspect struct {
	Name      string
	Simulator *modules.Simulator
}

// Catch must be deferred. It makes a [Failure] of a panic or of a [modules.PolicyError].
func (s *Suspect) Catch(err *error) {
	if value := recover(); value != nil {
		*err = s.failure(value)
		return
	}
	if *err == nil {
		return
	}
	if refusal, refused := errors.AsType[*modules.PolicyError](*err); refused {
		*err = s.failure(refusal)
	}
}

// Mark is deferred where no error can be returned. It adds the suspect to a panic on its way to a Catch.
func (s *Suspect) Mark() {
	if value := recover(); value != nil {
		panic(s.failure(value))
	}
}

// Raise sends a [modules.PolicyError] on to a Catch from a trial run, which shrugs off any other error.
func Raise(err error) {
	if refusal, refused := errors.AsType[*modules.PolicyError](err); refused {
		panic(refusal)
	}
}

func (s *Suspect) failure(cause any) *Failure {
	var f *Failure
	switch cause := cause.(type) {
	case *Failure:
		f = cause
	case *modules.PolicyError:
		f = &Failure{Problem: cause.Problem}
	default:
		f = &Failure{Problem: fmt.Sprintf("panic: %v\nin %s", cause, placeOfPanic())}
	}
	f.Policy = cmp.Or(f.Policy, s.Name)
	if s.Simulator != nil {
		f.Replication, f.Incident = s.Simulator.Latest()
	}
	return f
}

// placeOfPanic names the function that is panicking, and its callers as far as the first of faultsim's own.
func placeOfPanic() string {
	const deepest, mostNamed = 64, 6
	callers := make([]uintptr, deepest)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	var places []string
	panicking := false
	for more := true; more && len(places) < mostNamed; {
		var frame runtime.Frame
		frame, more = frames.Next()
		panicking = panicking || frame.Function == "runtime.gopanic"
		if !panicking || strings.HasPrefix(frame.Function, "runtime.") {
			continue
		}
		places = append(places, fmt.Sprintf("%s, at %s:%d", frame.Function, frame.File, frame.Line))
		if strings.HasPrefix(frame.Function, "github.com/faultsim/faultsim/") {
			break
		}
	}
	return strings.Join(places, "\ncalled by ")
}
