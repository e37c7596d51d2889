package index

import "iter"

// runs cuts n items into full nodes. The last two share their items, so that
// neither is under half full.
func runs(n int) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		for from := 0; from < n; {
			size := min(n-from, fanout)
			if left := n - from; left > fanout && left < 2*fanout {
				size = left / 2
			}
			if !yield(from, from+size) {
				return
			}
			from += size
		}
	}
}
