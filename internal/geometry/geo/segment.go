package geo

// SquaredDistance returns the square of the planar distance from p to the segment ab.
func SquaredDistance(p, a, b Point) float64 {
	dx, dy := b.X-a.X, b.Y-a.Y
	px, py := p.X-a.X, p.Y-a.Y
	if along := px*dx + py*dy; along > 0 {
		if length := dx*dx + dy*dy; along < length {
			across := px*dy - py*dx
			return across * across / length
		}
		px, py = p.X-b.X, p.Y-b.Y
	}
	return px*px + py*py
}

// Between returns the point a share t of the way from a to b.
func Between(a, b Point, t float64) Point {
	return Point{a.X + (b.X-a.X)*t, a.Y + (b.Y-a.Y)*t}
}
