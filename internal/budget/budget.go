// Package budget keeps the process within its memory, so that work that cannot fit is refused
// with a message and does not end in the runtime's trace. No result may depend on it.
package budget

import (
	"fmt"
	"math"
	"runtime"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

const (
	// trifle is an amount that is granted unseen.
	trifle = 4 << 20
	// collectorShare of the limit is where the collector begins to work harder.
	collectorShare = 0.8
	watchInterval  = 10 * time.Millisecond
)

// limit returns the bytes that the process may use.
var limit = sync.OnceValue(func() int64 {
	least := uint64(math.MaxInt)
	for _, provider := range []memlimit.Provider{memlimit.FromCgroup, memlimit.FromSystem, fromAddressSpace} {
		if bytes, err := provider(); err == nil {
			least = min(least, bytes)
		}
	}
	return int64(least)
})

// pretended replaces what is available in tests, unless it is 0.
var pretended atomic.Int64

// Pretend makes bytes available, whatever is in use, until restore is called. It is for tests.
func Pretend(bytes int64) (restore func()) {
	before := pretended.Swap(bytes)
	return func() { pretended.Store(before) }
}

// available counts garbage that is not yet collected as taken.
func available() int64 {
	if bytes := pretended.Load(); bytes != 0 {
		return bytes
	}
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	mapped := samples[0].Value.Uint64()
	idle := samples[1].Value.Uint64() + samples[2].Value.Uint64()
	return limit() - int64(mapped-idle)
}

const remedy = "make the input smaller, take fewer --workers, or allow more memory (ulimit -v, or --mem in Slurm)"

// A Shortage is the error of an allocation that does not fit.
type Shortage struct {
	what         string
	needed, left int64
}

func (s *Shortage) Error() string {
	return fmt.Sprintf("%s needs about %s of memory, but only %s is left; %s", s.what, size(s.needed), size(s.left), remedy)
}

// Check comes before a large allocation, and returns a *Shortage unless it fits.
// What is the subject of its sentence, such as "reading the file".
func Check(what string, bytes int64) error {
	grantedUnseen := bytes <= trifle && pretended.Load() == 0
	if grantedUnseen || bytes <= available() {
		return nil
	}
	runtime.GC() // garbage is no reason to refuse
	left := available()
	if bytes <= left {
		return nil
	}
	return &Shortage{what: what, needed: bytes, left: max(0, left)}
}

// Enforce sets the collector's limit, unless GOMEMLIMIT does. If many small allocations
// then use up the memory, it calls refuse from another goroutine, which should end the program.
func Enforce(refuse func(error)) {
	// It fails only on a bad AUTOMEMLIMIT, and the collector then keeps its usual pace.
	_, _ = memlimit.Set(memlimit.WithProvider(memlimit.Limit(uint64(limit()))), memlimit.WithRatio(collectorShare))
	go func() {
		for available() >= 0 {
			time.Sleep(watchInterval)
		}
		refuse(fmt.Errorf("this needs more than the %s of memory that it may use; %s", size(limit()), remedy))
	}()
}

func size(bytes int64) string {
	if bytes >= 1<<30 {
		return fmt.Sprintf("%.2f GiB", float64(bytes)/(1<<30))
	}
	return fmt.Sprintf("%.0f MiB", math.Ceil(float64(bytes)/(1<<20)))
}
