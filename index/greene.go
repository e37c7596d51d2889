package index

// greeneSplit (Greene, 1989) uses Guttman's seeds only to choose an axis, and
// then halves the entries along it.
func greeneSplit(entries []slot, _ int) int {
	a, b := mostWastefulPair(entries)
	one, other, all := entries[a].box, entries[b].box, boundsOf(entries)
	on := axisX
	if separation(one, other, all, axisY) > separation(one, other, all, axisX) {
		on = axisY
	}
	sortAlong(entries, on, Box.low, Box.high)
	half := len(entries) / 2
	// An odd entry in the middle joins the group that grows less.
	if middle := entries[half].box; len(entries)%2 == 1 &&
		boundsOf(entries[:half]).growth(middle) <= boundsOf(entries[half+1:]).growth(middle) {
		return half + 1
	}
	return half
}
