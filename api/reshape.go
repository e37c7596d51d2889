package api

import (
	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/internal/geometry/derive"
)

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
