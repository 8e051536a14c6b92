package sim

import "math"

// The ziggurat of Marsaglia and Tsang (2000) covers exp(-x) with layers of equal area.
const (
	layers    = 256
	tailStart = 7.69711747013104972
)

// Layer i is edge[i] wide, and reaches from height[i] to height[i+1].
var edge, height = buildZiggurat()

func buildZiggurat() (edge, height [layers + 1]float64) {
	area := (tailStart + 1) * math.Exp(-tailStart)
	edge[0], edge[1], height[1] = tailStart+1, tailStart, math.Exp(-tailStart)
	for i := 2; i < layers; i++ {
		height[i] = height[i-1] + area/edge[i-1]
		edge[i] = -math.Log(height[i])
	}
	height[layers] = 1
	return edge, height
}

// Exp returns a draw from the exponential distribution of mean 1. Unlike
// rand.ExpFloat64 it makes no interface call, and has 53 bits rather than 32,
// which a chance of 1e-10 needs.
func (s *Stream) Exp() float64 {
	for offset := 0.0; ; {
		random := s.Uint64()
		i := random % layers
		x := float64(int64(random>>11)) / (1 << 53) * edge[i]
		switch {
		case x < edge[i+1]:
			return offset + x
		case i == 0:
			offset += tailStart // the tail is the whole distribution again
		case height[i]+s.Float64()*(height[i+1]-height[i]) < math.Exp(-x):
			return offset + x
		}
	}
}
