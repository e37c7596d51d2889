package xtree

import "plat/index/similar/internal/paged"

// frame measures volumes inside one box. Sides count as shares of the box's, so that volumes stay within a float64's
// range in many dimensions. Axes on which the box is flat are left out, or every volume would be 0.
type frame []scaledAxis

type scaledAxis struct {
	axis  int
	scale float64
}

func frameOf(whole paged.Region) frame {
	f := make(frame, 0, len(whole.Low))
	for k := range whole.Low {
		if whole.High[k] > whole.Low[k] {
			f = append(f, scaledAxis{axis: k, scale: 1 / side(whole.Low[k], whole.High[k])})
		}
	}
	return f
}

func (f frame) volume(r *paged.Region) float64 {
	volume := 1.0
	for _, a := range f {
		volume *= side(r.Low[a.axis], r.High[a.axis]) * a.scale
	}
	return volume
}

// overlap is the volume that two boxes share.
func (f frame) overlap(r, s *paged.Region) float64 {
	volume := 1.0
	for _, a := range f {
		shared := sharedSide(r, s, a.axis)
		if shared <= 0 {
			return 0
		}
		volume *= shared * a.scale
	}
	return volume
}

// overlapShare is the volume that two boxes share, as a part of their union. It holds where volumes underflow.
func (f frame) overlapShare(r, s *paged.Region) float64 {
	// These are each box's volume over the shared one.
	first, second := 1.0, 1.0
	for _, a := range f {
		shared := sharedSide(r, s, a.axis)
		if shared <= 0 {
			return 0
		}
		first *= side(r.Low[a.axis], r.High[a.axis]) / shared
		second *= side(s.Low[a.axis], s.High[a.axis]) / shared
	}
	return 1 / (first + second - 1)
}

func sharedSide(r, s *paged.Region, axis int) float64 {
	return side(max(r.Low[axis], s.Low[axis]), min(r.High[axis], s.High[axis]))
}

func blankBox(dimensions int) paged.Region {
	corners := make([]float32, 2*dimensions)
	return paged.Region{Low: corners[:dimensions], High: corners[dimensions:]}
}

func boxOf(n *paged.Node) paged.Region {
	whole := blankBox(n.Dimensions())
	n.Box(whole.Low, whole.High)
	return whole
}

// join makes a box the least that holds two others. It may be one of them.
func join(both, r, s *paged.Region) {
	for k := range both.Low {
		both.Low[k] = min(r.Low[k], s.Low[k])
		both.High[k] = max(r.High[k], s.High[k])
	}
}
