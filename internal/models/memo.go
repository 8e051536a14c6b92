package models

import (
	"maps"
	"sync"
	"sync/atomic"
)

// A Memo keeps computed values for all workers; two that miss at once both compute.
// Reading it takes no lock and, unlike a sync.Map, does not allocate.
type Memo[K comparable, V any] struct {
	compute func(K) V
	known   atomic.Pointer[map[K]V]
	writing sync.Mutex
}

// NewMemo returns an empty Memo of a function.
func NewMemo[K comparable, V any](compute func(K) V) *Memo[K, V] {
	m := &Memo[K, V]{compute: compute}
	m.known.Store(&map[K]V{})
	return m
}

// Get returns the value for a key.
func (m *Memo[K, V]) Get(key K) V {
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
