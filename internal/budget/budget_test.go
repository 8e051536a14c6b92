package budget

import (
	"errors"
	"math"
	"runtime/debug"
	"strings"
	"testing"
)

func TestOnlyWhatFitsIsGranted(t *testing.T) {
	if err := Check("a little", 2*trifle); err != nil {
		t.Error(err)
	}
	if err := Check("too much", limit()); !errors.As(err, new(*Shortage)) {
		t.Errorf("got %v", err)
	}
}

func TestAShortageGivesBothAmounts(t *testing.T) {
	defer Pretend(10 << 20)()
	err := Check("a table", 3<<30)
	if err == nil || !strings.HasPrefix(err.Error(), "a table needs about 3.00 GiB of memory, but only 10 MiB is left") {
		t.Errorf("got %v", err)
	}
}

func TestMemoryThatRunsOutIsRefused(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(math.MaxInt64))
	refused := make(chan error)
	Enforce(func(err error) { refused <- err })
	defer Pretend(-1)()
	if err := <-refused; !strings.Contains(err.Error(), "needs more than") {
		t.Errorf("got %v", err)
	}
}
