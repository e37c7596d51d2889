package index

// intersectingPortable returns a bit for each box that intersects the window.
func intersectingPortable(boxes *[fanout]Box, window *Box) (mask uint32) {
	w := *window
	for i := range boxes {
		b := &boxes[i]
		if b.MinX <= w.MaxX && w.MinX <= b.MaxX && b.MinY <= w.MaxY && w.MinY <= b.MaxY {
			mask |= 1 << i
		}
	}
	return mask
}
