package stats

import (
	"encoding/binary"
	"errors"
	"math"
)

const encodingVersion = 1

// MarshalBinary writes the tally as a versioned series of varints.
func (t *Tally) MarshalBinary() ([]byte, error) {
	var data []byte
	put := func(values ...int64) {
		for _, v := range values {
			data = binary.AppendVarint(data, v)
		}
	}
	put(encodingVersion, int64(len(t.columns)), int64(len(t.histograms)))
	for i := range t.columns {
		c := &t.columns[i]
		var unfinished int64
		if c.unfinished {
			unfinished = 1
		}
		put(int64(math.Float64bits(c.origin)), c.count, unfinished)
		for _, s := range c.powers {
			put(int64(s.first), int64(len(s.limbs)))
			put(s.limbs...)
		}
	}
	for i := range t.histograms {
		h := &t.histograms[i]
		put(int64(h.Column), int64(math.Float64bits(h.Floor)), h.atFloor)
		var previous uint64
		for bucket, count := range h.buckets {
			put(count, int64(bucket-previous))
			previous = bucket
		}
		put(0)
	}
	return data, nil
}

// UnmarshalBinary reads what MarshalBinary wrote.
func (t *Tally) UnmarshalBinary(data []byte) error {
	const most = 1 << 60
	valid := true
	next := func(low, high int64) int64 {
		v, size := binary.Varint(data)
		if size <= 0 || v < low || v > high {
			valid, data = false, nil
			return 0
		}
		data = data[size:]
		return v
	}
	nextFloat := func() float64 {
		x := math.Float64frombits(uint64(next(math.MinInt64, math.MaxInt64)))
		valid = valid && math.Abs(x) <= math.MaxFloat64
		return x
	}
	next(encodingVersion, encodingVersion)
	t.columns = make([]column, next(0, int64(len(data)/9)))
	t.histograms = make([]histogram, next(0, int64(len(t.columns))))
	for i := range t.columns {
		c := &t.columns[i]
		c.origin = nextFloat()
		c.count = next(0, most)
		c.unfinished = next(0, 1) == 1
		for p := range c.powers {
			s := &c.powers[p]
			s.first = int(next(0, maxPlaces))
			s.limbs = make([]int64, next(0, maxPlaces))
			for j := range s.limbs {
				s.limbs[j] = next(-most, most)
			}
		}
	}
	for i := range t.histograms {
		h := &t.histograms[i]
		h.Column = int(next(0, int64(len(t.columns)-1)))
		h.Floor = nextFloat()
		h.atFloor = next(0, most)
		var bucket int64
		for count := next(0, most); count > 0; count = next(0, most) {
			bucket += next(0, exponents<<bucketBits-1-bucket)
			h.addTo(uint64(bucket), count)
		}
	}
	if !valid || len(data) > 0 {
		return errors.New("the statistics are damaged, or of an unknown version")
	}
	return nil
}
