package jsonfile

import (
	"math"
	"strings"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

// Transform takes quantised positions to their coordinate system. A nil one changes nothing.
type Transform struct {
	scale, translate geo.Point
}

// Transform reads the member of that name, which TopoJSON and Esri JSON write alike, and returns nil for null.
// downwards is whether y grows that way unless an originPosition says otherwise.
func (c *Cursor) Transform(downwards bool) *Transform {
	member := c.Member()
	if member.Type() == props.Null {
		return nil
	}
	scale, hasScale := pair(props.Get(member, "scale"))
	translate, hasTranslate := pair(props.Get(member, "translate"))
	if !hasScale || !hasTranslate {
		c.Fail(fault.Invalid(`the "transform" needs a "scale" and a "translate", each of two numbers`))
	}
	if origin := props.Get(member, "originPosition"); origin.Type() == props.String {
		downwards = strings.HasPrefix(string(origin.Text()), "upper")
	}
	if downwards {
		scale.Y = -scale.Y
	}
	return &Transform{scale: scale, translate: translate}
}

// pair returns the first two numbers of an array.
func pair(array props.Value) (xy geo.Point, ok bool) {
	var p Parser
	p.Reset(array)
	xy, _, _ = p.Position()
	return xy, p.Err == nil && !math.IsNaN(xy.X+xy.Y)
}

// Apply returns the position that a quantised one stands for.
func (t *Transform) Apply(p geo.Point) geo.Point {
	if t == nil {
		return p
	}
	// The conversions forbid fused multiplication, so that every machine gives the same result.
	return geo.Point{X: float64(p.X*t.scale.X) + t.translate.X, Y: float64(p.Y*t.scale.Y) + t.translate.Y}
}
