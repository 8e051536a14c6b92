package stats

import "math"

// A histogram counts values in buckets that follow the leading bits of their
// distance from the floor. Sketches that adapt to the data (t-digest, KLL) are
// smaller, but their result depends on the order of merging.
type histogram struct {
	Ranked
	atFloor int64
	first   int     // the exponent of octaves[0]
	octaves []*page // nil where nothing fell
}

const (
	bucketBits  = 8
	bucketShift = 52 - bucketBits
	exponents   = 0x7ff
)

type page [1 << bucketBits]int64

func (h *histogram) add(x float64) {
	excess := x - h.Floor
	switch {
	case excess <= roundingNoise*h.Floor:
		h.atFloor++
	case excess <= math.MaxFloat64:
		bucket := math.Float64bits(excess) >> bucketShift
		h.octave(int(bucket >> bucketBits))[bucket%(1<<bucketBits)]++
	}
}

func (h *histogram) octave(exponent int) *page {
	if i := exponent - h.first; uint(i) < uint(len(h.octaves)) && h.octaves[i] != nil {
		return h.octaves[i]
	}
	if len(h.octaves) == 0 {
		h.first = exponent
	}
	first := min(h.first, exponent)
	wider := make([]*page, max(h.first+len(h.octaves), exponent+1)-first)
	copy(wider[h.first-first:], h.octaves)
	wider[exponent-first] = new(page)
	h.first, h.octaves = first, wider
	return wider[exponent-first]
}

// buckets yields each bucket that is not empty and its count, in order.
func (h *histogram) buckets(yield func(bucket uint64, count int64) bool) {
	for i, p := range h.octaves {
		if p == nil {
			continue
		}
		for j, count := range p {
			if count > 0 && !yield(uint64(h.first+i)<<bucketBits+uint64(j), count) {
				return
			}
		}
	}
}

func (h *histogram) addTo(bucket uint64, count int64) {
	h.octave(int(bucket >> bucketBits))[bucket%(1<<bucketBits)] += count
}

func (h *histogram) merge(other *histogram) {
	h.atFloor += other.atFloor
	for bucket, count := range other.buckets {
		h.addTo(bucket, count)
	}
}

func (h *histogram) clear() {
	h.atFloor = 0
	for _, p := range h.octaves {
		if p != nil {
			*p = page{}
		}
	}
}

func (h *histogram) total() int64 {
	total := h.atFloor
	for _, count := range h.buckets {
		total += count
	}
	return total
}

// locate brackets the value of the given rank, from 1, and guesses where in the bracket it lies.
func (h *histogram) locate(rank int64) (low, guess, high float64) {
	rank -= h.atFloor
	if rank <= 0 {
		return h.Floor, h.Floor, h.Floor
	}
	for bucket, count := range h.buckets {
		if rank <= count {
			low = h.Floor + math.Float64frombits(bucket<<bucketShift)
			high = h.Floor + math.Float64frombits((bucket+1)<<bucketShift)
			return low, low + (high-low)*(float64(rank)-0.5)/float64(count), high
		}
		rank -= count
	}
	return math.Inf(1), math.Inf(1), math.Inf(1)
}
