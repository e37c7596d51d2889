package encode

import (
	"encoding/json"
	"plat/api/internal/call"
	"plat/internal/props"
)

// GeoJSONType is the media type of GeoJSON.
const GeoJSONType = "application/geo+json"

const collectionStart = `{"type":"FeatureCollection","features":[`

// separate writes the comma that goes before each element of an array but the first.
func separate(r *call.Reply, position int) {
	if position > 0 {
		r.Out = append(r.Out, ',')
	}
}

// reopen takes the closing brace off the object just written, so that members can follow.
func reopen(r *call.Reply) { r.Out[len(r.Out)-1] = ',' }

// finishExplained ends an answer that is a JSON object, with any warnings and explanation.
func finishExplained(c *call.Call, r *call.Reply) error {
	if warnings := c.Warnings(); warnings != nil {
		text, _ := json.Marshal(warnings) // Strings and integers always marshal.
		r.Text(`,"warnings":`)
		r.Bytes(text)
	}
	if explanation := c.Explanation(); explanation != nil {
		r.Text(`,"explain":`)
		r.Bytes(explanation)
	}
	r.Text("}\n")
	return r.Finish()
}

// writeLinks writes a "links" member. It leaves out titles.
func writeLinks(r *call.Reply, links []call.Link) {
	r.Text(`"links":[`)
	for i, link := range links {
		separate(r, i)
		r.Text(`{"href":`)
		r.Out = props.AppendString(r.Out, link.Href)
		r.Text(`,"rel":"`)
		r.Text(link.Rel)
		r.Text(`","type":"`)
		r.Text(link.Type)
		r.Text(`"`)
		if link.Body != nil {
			r.Text(`,"method":"POST","body":`)
			r.Bytes(link.Body)
		}
		r.Text("}")
	}
	r.Text("]")
}
