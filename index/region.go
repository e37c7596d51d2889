package index

// The R+ and K-D-B trees tile the plane with regions: closed boxes, one float32 apart.

// cut is a line across an axis. The line itself belongs to the high side.
type cut struct {
	on axis
	at float32
}

func (c cut) reachesLow(b Box) bool  { return b.low(c.on) < c.at }
func (c cut) reachesHigh(b Box) bool { return b.high(c.on) >= c.at }

func (c cut) halves(region Box) (low, high Box) {
	low, high = region, region
	if c.on == axisX {
		low.MaxX, high.MinX = before(c.at), c.at
	} else {
		low.MaxY, high.MinY = before(c.at), c.at
	}
	return low, high
}

// touching widens a region to meet those beyond its high sides.
func (b Box) touching() Box {
	b.MaxX, b.MaxY = after(b.MaxX), after(b.MaxY)
	return b
}

// piece is a node with its region.
type piece struct {
	node   *node
	region Box
}

func (n *node) pieces() []piece {
	pieces := make([]piece, n.count, fanout+2)
	for i := range pieces {
		pieces[i] = piece{n.children[i], n.regions[i]}
	}
	return pieces
}

// innerPiece makes a node of the children that tile a region.
func (t *Tree) innerPiece(children []piece, region Box) piece {
	n := t.newNode(children[0].node.level + 1)
	n.regions = new([fanout]Box)
	for i, child := range children {
		box := child.node.bounds()
		if t.clipped {
			box = box.clip(child.region)
		}
		n.insert(i, slot{box: box, child: child.node})
		n.regions[i] = child.region
	}
	return piece{n, region}
}

// tiling is a binary tree of cuts with a piece at each tip.
type tiling struct {
	piece
	low, high *tiling
	tips      int
}

func tip(p piece) *tiling { return &tiling{piece: p, tips: 1} }

func fork(region Box, low, high *tiling) *tiling {
	return &tiling{piece: piece{region: region}, low: low, high: high, tips: low.tips + high.tips}
}

// pieces appends the pieces at the tips.
func (p *tiling) pieces(list []piece) []piece {
	if p.low == nil {
		return append(list, p.piece)
	}
	list = p.low.pieces(list)
	return p.high.pieces(list)
}

// stack gathers the tips into levels from the bottom up, and returns the root.
func (p *tiling) stack(t *Tree) *node {
	for p.tips > 1 {
		p.gather(t)
	}
	return p.node
}

// gather raises every tip by one level: each largest branch whose tips fit in a node becomes a tip.
func (p *tiling) gather(t *Tree) {
	if p.tips <= fanout {
		*p = *tip(t.innerPiece(p.pieces(nil), p.region))
		return
	}
	p.low.gather(t)
	p.high.gather(t)
	p.tips = p.low.tips + p.high.tips
}
