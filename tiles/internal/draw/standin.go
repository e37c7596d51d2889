package draw

import (
	"math"

	"plat/internal/geometry/geo"
	"plat/tiles/internal/grid"
	"plat/tiles/internal/mercator"
)

// Rect is a rectangle in units.
type Rect struct {
	Left, Top, Right, Bottom int32
}

// Crowd is the features that one stands in for.
type Crowd struct {
	// Reach is the rectangle around them. A patch may spread over Room, which holds it.
	Reach, Room Rect
	Count       int
}

// From these counts to a pixel, a stand-in looks no darker.
const (
	FullLineCount    = 4
	FullPolygonCount = 16
)

// skews say how far each corner of a patch moves outward, across and then up or down, in quarters of its room.
// They average a half, at which patches overlap evenly, and are few, so that they compress well.
var skews = [8][4][2]int32{
	{{4, 1}, {1, 3}, {3, 0}, {0, 4}}, {{1, 4}, {3, 1}, {0, 3}, {4, 0}},
	{{3, 1}, {1, 4}, {2, 1}, {2, 2}}, {{1, 3}, {4, 1}, {1, 2}, {2, 2}},
	{{4, 2}, {2, 0}, {1, 3}, {1, 3}}, {{0, 2}, {1, 3}, {4, 2}, {3, 1}},
	{{2, 4}, {3, 2}, {3, 1}, {0, 1}}, {{1, 0}, {2, 2}, {1, 3}, {4, 3}},
}

// Patch returns a quadrilateral that covers what a crowd of polygons reaches. The denser they are, the more of its
// corners spread over its neighbours, which darkens it as their outlines would. The id skews it, so that no grid shows.
func (p *Pen) Patch(c Crowd, id uint64) *grid.Paths {
	p.paths.Reset()
	reach, room := c.Reach, c.Room
	corners := [4]grid.Point{
		{X: reach.Left, Y: reach.Top}, {X: reach.Right, Y: reach.Top},
		{X: reach.Right, Y: reach.Bottom}, {X: reach.Left, Y: reach.Bottom},
	}
	farthest := [4]grid.Point{
		{X: room.Left, Y: room.Top}, {X: room.Right, Y: room.Top},
		{X: room.Right, Y: room.Bottom}, {X: room.Left, Y: room.Bottom},
	}
	variant := int(id >> 32 % uint64(len(skews)))
	for k := range c.spreadCorners() {
		i := (variant + spreadOrder[k]) % len(corners)
		skew := skews[variant][i]
		corners[i].X += (farthest[i].X - corners[i].X) * skew[0] / 4
		corners[i].Y += (farthest[i].Y - corners[i].Y) * skew[1] / 4
	}
	p.paths.Points = append(p.paths.Points, corners[:]...)
	p.paths.EndLine(4)
	return &p.paths
}

// spreadOrder takes opposite corners first, which slants all four sides.
var spreadOrder = [4]int{0, 2, 1, 3}

// spreadCorners rises with the features to a pixel.
func (c *Crowd) spreadCorners() int {
	if c.Count < 2 {
		return 0
	}
	const pixelArea = mercator.Pixel * mercator.Pixel
	area := (c.Reach.Right - c.Reach.Left) * (c.Reach.Bottom - c.Reach.Top)
	perPixel := c.Count * pixelArea / max(int(area), pixelArea)
	switch {
	case perPixel < 2:
		return 1
	case perPixel < 6:
		return 2
	case perPixel < FullPolygonCount-2:
		return 3
	}
	return 4
}

func inView(x, y int32) grid.Point {
	const low, high = -mercator.Buffer, mercator.Extent + mercator.Buffer
	return grid.Point{X: min(max(x, low), high), Y: min(max(y, low), high)}
}

// IsTiny reports whether a box is smaller than a pixel.
func (p *Pen) IsTiny(box geo.Box) bool {
	f := p.Frame
	return f.X(box.MaxX)-f.X(box.MinX) < mercator.Pixel && f.Y(box.MinY)-f.Y(box.MaxY) < mercator.Pixel
}

// Stretch returns a tiny line where it lies, with its ends carried on across what a crowd reaches, so that
// a network stays joined. For a dense crowd, each end runs up to half a pixel further.
func (p *Pen) Stretch(line *geo.Geometry, c Crowd) *grid.Paths {
	p.paths.Reset()
	from := p.Frame.Project(line.XY[0])
	to := p.Frame.Project(line.XY[len(line.XY)-1])
	if from == to {
		to = p.Frame.Project(line.XY[len(line.XY)/2])
	}
	dx, dy := to.X-from.X, to.Y-from.Y
	length := math.Sqrt(dx*dx + dy*dy)
	direction := geo.Point{X: 1}
	if length > 0 {
		direction = geo.Point{X: dx / length, Y: dy / length}
	}
	start, end := c.span(from, direction)
	start = min(start, 0)
	end = max(end, length)
	further := float64(min(max(c.Count, 1), FullLineCount)-1) / (FullLineCount - 1) * mercator.Pixel / 2
	add := func(distance float64) {
		at := p.snap(geo.Point{X: from.X + distance*direction.X, Y: from.Y + distance*direction.Y})
		p.paths.Add(inView(at.X*p.Step, at.Y*p.Step))
	}
	add(start - further)
	add(end + further)
	if len(p.paths.Points) == 1 {
		p.addShortestStep(p.Step)
	}
	p.paths.EndLine(2)
	return &p.paths
}

// span returns the distances from a point between which a line is within the reach. Both are 0 if it never is.
func (c *Crowd) span(from, direction geo.Point) (start, end float64) {
	startX, endX := between(float64(c.Reach.Left)-from.X, float64(c.Reach.Right)-from.X, direction.X)
	startY, endY := between(float64(c.Reach.Top)-from.Y, float64(c.Reach.Bottom)-from.Y, direction.Y)
	start = max(startX, startY)
	end = min(endX, endY)
	if start > end {
		return 0, 0
	}
	return start, end
}

// between returns the distances between which something that moves from 0 at this rate is from low to high.
func between(low, high, rate float64) (start, end float64) {
	const slowest = 1e-9
	if rate < -slowest {
		return high / rate, low / rate
	}
	rate = max(rate, slowest)
	return low / rate, high / rate
}
