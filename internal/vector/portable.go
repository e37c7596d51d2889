package vector

// These are the kernels' twins. Those in float64 add in the order of the kernels' lanes,
// and convert each square, which forbids a fused multiply-add.

func squaredPortable(a, b []float32) float64 {
	var lanes [8]float64
	for k, x := range a {
		d := float64(x) - float64(b[k])
		lanes[k%8] += float64(d * d)
	}
	even := (lanes[0] + lanes[4]) + (lanes[2] + lanes[6])
	odd := (lanes[1] + lanes[5]) + (lanes[3] + lanes[7])
	return even + odd
}

func weightedPortable(dst, q, weights, rows []float64) {
	for i := range dst {
		var lanes [4]float64
		for k, x := range rows[i*len(q):][:len(q)] {
			d := (x - q[k]) * weights[k]
			lanes[k%4] += float64(d * d)
		}
		dst[i] = (lanes[0] + lanes[1]) + (lanes[2] + lanes[3])
	}
}

func roughPortable(dst, q, rows []float32) {
	for i := range dst {
		var sum float32
		for k, x := range rows[i*len(q):][:len(q)] {
			d := x - q[k]
			sum += d * d
		}
		dst[i] = sum
	}
}

func boxesPortable(dst, q, lows, highs []float32) {
	for i := range dst {
		var sum float32
		for k, x := range q {
			at := i*len(q) + k
			d := max(lows[at]-x, x-highs[at], 0)
			sum += d * d
		}
		dst[i] = sum
	}
}

func atMostPortable(b *Batch, limit float32) (mask uint64) {
	for i, value := range b {
		if value <= limit {
			mask |= 1 << i
		}
	}
	return mask
}
