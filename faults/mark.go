package faults

// Mark makes the times that follow as precise as those just after Reset.
func (s *System) Mark() { s.queue.Mark() }

// SinceMark is like Now, from the last Mark or Reset.
func (s *System) SinceMark() float64 { return s.queue.SinceMark() }
