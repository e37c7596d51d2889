package geojson

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"plat/internal/fault"
	"plat/internal/geometry/crs"
	"plat/internal/jsonscan"
	"plat/internal/props"
)

// frame is what a collection, feature or geometry says of the positions in it, by its crs and bbox members.
type frame struct {
	// crs is nil if there is no such member.
	crs *crs.System
	box boxKind
}

type boxKind uint8

const (
	noBox boxKind = iota
	plainBox
	// crossingBox has its west edge east of its east edge, and so crosses the antimeridian.
	crossingBox
)

// within fills in what f does not say.
func (f frame) within(outer frame) frame {
	return frame{crs: cmp.Or(f.crs, outer.crs), box: cmp.Or(f.box, outer.box)}
}

// readBox takes anything but 4, 6 or 8 numbers for no box.
func (p *parser) readBox() boxKind {
	s := jsonscan.Scanner{Text: p.Skip()}
	var numbers [8]float64
	count := 0
	for more := s.Peek() == '[' && s.Enter('['); more; more = s.More('[') {
		if count == len(numbers) {
			return noBox
		}
		numbers[count] = s.Float()
		count++
	}
	switch {
	case s.Err != nil || count < 4 || count%2 != 0:
		return noBox
	case numbers[0] > numbers[count/2]:
		return crossingBox
	}
	return plainBox
}

// readCRS reads the crs member of GeoJSON 2008. It returns nil for null.
func (p *parser) readCRS() *crs.System {
	p.Peek()
	start := p.At
	member := p.Skip()
	if p.Err != nil || p.options.IgnoreCRS || member.Type() == props.Null {
		return nil
	}
	name := CRSName(member)
	if system := p.systems[name]; system != nil {
		return system
	}
	system, err := crs.Parse(name)
	if err != nil {
		kind := fault.ErrInvalid
		if errors.Is(err, crs.ErrWrongSystem) {
			kind = crs.ErrWrongSystem
		}
		p.At = start
		p.FailAs(kind, fmt.Errorf(`the "crs" member: %w`, err))
		return nil
	}
	if p.systems == nil {
		p.systems = map[string]*crs.System{}
	}
	p.systems[name] = system
	return system
}

// CRSName returns the name in the value of a crs member: a string, or else one of its properties.
// A link is only read, never followed.
func CRSName(member props.Value) string {
	name := member
	details := props.Get(member, "properties")
	for _, key := range [...]string{"href", "urn", "code", "name"} {
		if value := props.Get(details, key); value != nil {
			name = value
		}
	}
	link := bytes.TrimSuffix(name.Text(), []byte("/"))
	return string(bytes.TrimSuffix(link, []byte("/proj4")))
}
