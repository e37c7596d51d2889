package join

import (
	"context"
	"errors"
	"strings"

	"plat/features/internal/layer"
	"plat/features/internal/query"
	"plat/features/internal/query/derived"
	"plat/internal/fault"
	"plat/internal/geometry/measure"
	"plat/internal/geometry/overlay"
	"plat/internal/geometry/shape"
	"plat/internal/props"
	"plat/internal/store/page"
)

// overlayBatch is how many pairs one core intersects at a time.
const overlayBatch = 32

// dimensions has the names of the parts that an overlay can keep.
var dimensions = map[string]int{"points": 0, "lines": 1, "polygons": 2}

// Overlay gives each pair's intersection, with the ids and the properties of both features.
// Unless keep is empty, it names the parts to give, and a pair with none is left out.
func (j *Join) Overlay(ctx context.Context, keep string) (derived.Features, error) {
	dimension, selective := dimensions[keep]
	if !selective && keep != "" {
		return derived.Features{}, fault.Invalid("keep is %.40q; it must be one of polygons, lines, points", keep)
	}
	if j.nearest != nil || j.reach != nil {
		return derived.Features{}, fault.Invalid(
			"an overlay needs features that intersect, which dwithin and nearest do not promise")
	}
	columns := newOverlayColumns(j.left.Layer, j.right.Layer)
	intersect := func(pairs []Pair) ([]page.Item, error) {
		pieces := make([]page.Item, 0, len(pairs))
		for _, pair := range pairs {
			var leftScratch, rightScratch shape.Shape
			g, err := overlay.Intersection(ctx, pair.Left.Shape(&leftScratch), pair.Right.Shape(&rightScratch))
			if errors.Is(err, overlay.ErrTooIntricate) {
				return nil, fault.Invalid(
					"feature %.100q of %q cannot be overlaid with feature %.100q of %q: %w; %s",
					layer.ID(pair.Left.ID()), j.left.Name(), layer.ID(pair.Right.ID()), j.right.Name(),
					err, query.IntricateAdvice)
			}
			if err != nil {
				return nil, err
			}
			if selective {
				g = overlay.Only(dimension, g)
				if len(g.XY) == 0 {
					continue
				}
			}
			pieces = append(pieces, page.Item{Geometry: g, Properties: columns.properties(pair)})
		}
		return pieces, nil
	}
	pieces := runJoin(ctx, j, joinMode{batch: overlayBatch}, intersect)
	return derived.Features{Properties: columns.names, Items: derived.Numbered(pieces), Offer: columns.offer}, nil
}

// overlayColumns names the properties of an overlay's result.
type overlayColumns struct {
	names []string
	// left and right give each side's properties their names in the result, as JSON.
	left, right map[string]props.Value
	// measures lists the measures of either side's whole feature that were asked for, such as left_plat:area.
	measures []string
}

func newOverlayColumns(left, right *layer.Layer) *overlayColumns {
	c := &overlayColumns{names: []string{"left_id", "right_id"}}
	taken := map[string]bool{"left_id": true, "right_id": true}
	c.left = c.addSide(left, "left_", taken)
	c.right = c.addSide(right, "right_", taken)
	return c
}

// addSide puts the prefix before each name that is taken.
func (c *overlayColumns) addSide(l *layer.Layer, prefix string, taken map[string]bool) map[string]props.Value {
	renamed := map[string]props.Value{}
	for _, name := range l.PropertyNames() {
		unique := name
		for taken[unique] {
			unique = prefix + unique
		}
		taken[unique] = true
		c.names = append(c.names, unique)
		renamed[name] = props.AppendString(nil, unique)
	}
	return renamed
}

func (c *overlayColumns) properties(pair Pair) []byte {
	var out props.Builder
	out.Add(props.Value(`"left_id"`), pair.Left.ID())
	out.Add(props.Value(`"right_id"`), pair.Right.ID())
	for name, value := range props.All(pair.Left.Properties()) {
		out.Add(c.left[string(name.Text())], value)
	}
	for name, value := range props.All(pair.Right.Properties()) {
		out.Add(c.right[string(name.Text())], value)
	}
	for _, name := range c.measures {
		side, measured, _ := strings.Cut(name, "_")
		whole := pair.Left
		if side == "right" {
			whole = pair.Right
		}
		out.Add(props.AppendString(nil, name), whole.Value(measured))
	}
	return out.Object()
}

func (c *overlayColumns) offer(name string) bool {
	side, measured, _ := strings.Cut(name, "_")
	if (side != "left" && side != "right") || !measure.IsName(measured) {
		return false
	}
	c.measures = append(c.measures, name)
	return true
}
