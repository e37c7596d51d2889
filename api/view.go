package api

import (
	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/features"
	"plat/internal/geometry/derive"
)

// Several routes let a request say how its features are to be shown.

const changeParams = "geometry buffer simplify plat:geometry plat:buffer plat:simplify"

// readChange reads what is to be made of each geometry.
func readChange(p *call.Params) encode.Change {
	form, err := derive.ParseForm(p.Text(p.Own("geometry")))
	if err != nil {
		p.Fail("%w", err)
	}
	simplify := p.Own("simplify")
	change := encode.Change{Form: form, Buffer: p.Metres(p.Own("buffer")), Simplify: p.Metres(simplify)}
	if change.Simplify != nil && *change.Simplify < 0 {
		p.Fail("%s is %.40q; it must be metres, 0 or more", simplify, p.Text(simplify))
	}
	return change
}

// chooseView reads the parameters crs and properties, and sets Content-Crs.
// It also fails if any parameter read before was bad.
func chooseView(c *call.Call, collection *features.Collection) (encode.View, error) {
	view := encode.View{System: c.Query.System("crs"), Properties: c.Query.List("properties")}
	for _, name := range view.Properties {
		// The geometry and the id always come, so naming them does no harm.
		if name == "id" || name == "geometry" || name == "geom" {
			continue
		}
		if _, err := collection.Property(name); err != nil {
			return encode.View{}, err
		}
	}
	c.SetSystem(view.System)
	return view, c.Query.Err()
}
