package sortable

import (
	"math"
	"testing"
)

func TestIntegersKeepTheOrderAndTheBitsOfFloats(t *testing.T) {
	ascending := []float64{
		math.Inf(-1), -math.MaxFloat64, -2, -1, -math.SmallestNonzeroFloat64, math.Copysign(0, -1),
		0, math.SmallestNonzeroFloat64, 1, 2, math.MaxFloat64, math.Inf(1),
	}
	for i, f := range ascending {
		if back := ToFloat(FromFloat(f)); math.Float64bits(back) != math.Float64bits(f) {
			t.Errorf("%v comes back as %v", f, back)
		}
		if i > 0 && FromFloat(ascending[i-1]) >= FromFloat(f) {
			t.Errorf("%v does not sort before %v", ascending[i-1], f)
		}
	}
	if FromFloat(math.Inf(1)) != Inf || FromFloat(math.Inf(-1)) != NegInf {
		t.Error("the constants are not the integers for the infinities")
	}
}
