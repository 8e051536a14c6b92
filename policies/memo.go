package policies

import (
	"maps"
	"sync"
	"sync/atomic"
)

// A memo keeps computed values for all workers; two that miss at once both compute.
// Reading it takes no lock and, unlike a sync.Map, does not allocate.
type memo[K comparable, V any] struct {
	compute func(K) V
	known   atomic.Pointer[map[K]V]
	writing sync.Mutex
}

func newMemo[K comparable, V any](compute func(K) V) *memo[K, V] {
	m := &memo[K, V]{compute: compute}
	m.known.Store(&map[K]V{})
	return m
}

func (m *memo[K, V]) get(key K) V {
	if value, ok := (*m.known.Load())[key]; ok {
		return value
	}
	value := m.compute(key)
	m.writing.Lock()
	defer m.writing.Unlock()
	known := maps.Clone(*m.known.Load())
	known[key] = value
	m.known.Store(&known)
	return value
}
