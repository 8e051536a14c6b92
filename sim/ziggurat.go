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
	edge[0] = tailStart + 1
	edge[1] = tailStart
	height[1] = math.Exp(-tailStart)
	for i := 2; i < layers; i++ {
		height[i] = height[i-1] + area/edge[i-1]
		edge[i] = -math.Log(height[i])
	}
	height[layers] = 1
	return edge, height
}

// A layer is what a draw needs at once, in the units of a 53-bit integer.
type layer struct {
	core  uint64 // below this, a point lies under the curve
	scale float64
}

var layerOf = func() (all [layers]layer) {
	for i := range all {
		all[i] = layer{core: uint64(edge[i+1] / edge[i] * (1 << 53)), scale: edge[i] / (1 << 53)}
	}
	return all
}()

// Exp returns a draw from the exponential distribution of mean 1. Unlike
// rand.ExpFloat64 it makes no interface call, and has 53 bits rather than 32,
// which a chance of 1e-10 needs.
func (s *Stream) Exp() float64 {
	random := s.Uint64()
	l := &layerOf[random%layers]
	x := float64(int64(random>>11)) * l.scale
	if random>>11 < l.core {
		return x
	}
	return s.expBeyondCore(random%layers, x)
}

// expBeyondCore deals with the one draw in fifty that may lie above the curve.
func (s *Stream) expBeyondCore(i uint64, x float64) float64 {
	if i == 0 {
		return tailStart + s.Exp() // the tail is the whole distribution again
	}
	if height[i]+s.Float64()*(height[i+1]-height[i]) < math.Exp(-x) {
		return x
	}
	return s.Exp()
}
