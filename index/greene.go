package index

// greeneSplit (Greene, 1989) uses Guttman's seeds only to choose an axis, and
// then halves the entries along it.
func greeneSplit(entries []slot, _ int) int {
	a, b := mostWastefulPair(entries)
	one, other := entries[a].box, entries[b].box
	all := boundsOf(entries)
	on := axisX
	if separation(one, other, all, axisY) > separation(one, other, all, axisX) {
		on = axisY
	}
	sortAlong(entries, on, Box.low, Box.high)
	half := len(entries) / 2
	if len(entries)%2 == 0 {
		return half
	}
	// An odd entry in the middle joins the group that grows less.
	middle := entries[half].box
	low, high := boundsOf(entries[:half]), boundsOf(entries[half+1:])
	if low.growth(middle) <= high.growth(middle) {
		return half + 1
	}
	return half
}
