package raster

// point is a place in pixels.
type point struct{ x, y float32 }

// whole is the coverage of a full pixel, and the number of steps in a row's height.
const (
	wholeBits = 12
	whole     = 1 << wholeBits
)

// coverage adds up how much of each pixel of a square lies within polygons. It keeps each pixel's
// difference from the one before in its row. Those are integers, and an edge's add up to just its
// height, so a closed outline leaves nothing outside itself however many there are.
type coverage struct {
	side int
	// differences has a spare place after each row.
	differences []int32
	used        bool
}

func newCoverage(side int) coverage { return coverage{side: side} }

func (c *coverage) polygon(corners []point) {
	from := corners[len(corners)-1]
	for _, to := range corners {
		c.edge(from, to)
		from = to
	}
}

// edge adds all that lies to the right of a rising edge, or takes away that of a falling one.
func (c *coverage) edge(from, to point) {
	sign := int32(-1)
	if from.y > to.y {
		from, to = to, from
		sign = 1
	}
	top := max(int32(from.y*whole), 0)
	bottom := min(int32(to.y*whole), int32(c.side)*whole)
	if top >= bottom {
		return
	}
	if c.differences == nil {
		c.differences = make([]int32, c.side*(c.side+1))
	}
	c.used = true
	slope := (to.x - from.x) / (to.y - from.y)
	leftmost, rightmost := ordered(from.x, to.x)
	xAt := func(y int32) float32 { return clamp(from.x+(float32(y)/whole-from.y)*slope, leftmost, rightmost) }
	x := xAt(top)
	for top < bottom {
		row := int(top >> wholeBits)
		next := min(int32(row+1)*whole, bottom)
		nextX := xAt(next)
		left, right := ordered(x, nextX)
		addSlope(c.differences[row*(c.side+1):][:c.side+1], left, right, sign*(next-top))
		top = next
		x = nextX
	}
}

// addSlope raises a row by height, evenly from left to right.
func addSlope(row []int32, left, right float32, height int32) {
	last := len(row) - 1
	first := min(max(int(left), 0), last)
	end := min(int(right+1), last)
	inOnePixel := left >= 0 && end == first+1 && right <= float32(end)
	if inOnePixel {
		part := int32(float32(height) * (float32(end) - (left+right)/2))
		row[first] += part
		row[end] += height - part
		return
	}
	var added int32
	column := first
	for ; column < end; column++ {
		level := int32(float32(height) * shareRightOf(float32(column+1)-right, float32(column+1)-left))
		row[column] += level - added
		added = level
	}
	row[column] += height - added
}

// shareRightOf returns the share of a pixel that is right of a slope,
// given how far the pixel's right side is from its ends.
func shareRightOf(near, far float32) float32 {
	const upright = 1.0 / 256
	if far-near < upright {
		return clamp((near+far)/2, 0, 1)
	}
	return (rampArea(far) - rampArea(near)) / (far - near)
}

// rampArea is the integral of clamp(x, 0, 1).
func rampArea(x float32) float32 {
	if x > 1 {
		return x - 0.5
	}
	if x < 0 {
		return 0
	}
	return x * x / 2
}

// ordered and clamp are quicker than min and max, which must care for NaN.
func ordered(a, b float32) (low, high float32) {
	if a > b {
		return b, a
	}
	return a, b
}

func clamp(x, low, high float32) float32 {
	if x < low {
		return low
	}
	if x > high {
		return high
	}
	return x
}

// moveTo writes each pixel's opacity and starts anew. If nothing was added, it only reports false.
func (c *coverage) moveTo(opacities []uint8) bool {
	if !c.used {
		return false
	}
	for y := range c.side {
		var sum int32
		out := opacities[y*c.side:][:c.side]
		for x, difference := range c.differences[y*(c.side+1):][:c.side] {
			sum += difference
			out[x] = uint8((min(max(sum, -sum), whole)*255 + whole/2) >> wholeBits)
		}
	}
	clear(c.differences)
	c.used = false
	return true
}
