package call

import (
	"encoding/json"

	"plat/features"
	"plat/internal/fault"
)

// ExplainParams are the names that a route lists if its handler calls [Call.ExplainIfAsked].
const ExplainParams = "explain plat:explain"

// ExplainIfAsked reads the parameter explain. If it is set, the queries that then run under Context are recorded.
func (c *Call) ExplainIfAsked() error {
	name := c.Query.Own("explain")
	asked := c.Query.Flag(name)
	if err := c.Query.Err(); err != nil || !asked {
		return err
	}
	if format := c.Query.Format(); format != "" && format != "json" {
		return fault.Invalid("%s adds a member to a JSON answer, and a file has no place for it; leave out f=%s",
			name, format)
	}
	c.Context, c.explanation = features.Explain(c.Context)
	return nil
}

// planDocument says how the features of one collection were chosen.
type planDocument struct {
	Collection   string   `json:"collection"`
	Index        string   `json:"index"`
	Properties   []string `json:"properties"`
	FeaturesRead int      `json:"featuresRead"`
	// These are for a similarity search.
	NodesRead         *int `json:"nodesRead,omitempty"`
	DistancesComputed *int `json:"distancesComputed,omitempty"`
}

func describePlan(plan features.Plan) planDocument {
	document := planDocument{
		Collection:   plan.Collection,
		Index:        plan.Index,
		Properties:   append([]string{}, plan.Properties...), // Never null.
		FeaturesRead: plan.FeaturesRead,
	}
	if work := plan.Similarity; work != nil {
		document.NodesRead = &work.NodesRead
		document.DistancesComputed = &work.DistancesComputed
	}
	return document
}

// Explanation returns the answer's member explain, or nil if it was not asked for. Call it once the query has run.
func (c *Call) Explanation() json.RawMessage {
	if c.explanation == nil {
		return nil
	}
	var document any
	switch plans := c.explanation.Plans(); len(plans) {
	case 0:
		return nil
	case 1:
		document = describePlan(plans[0])
	default:
		document = map[string]planDocument{"left": describePlan(plans[0]), "right": describePlan(plans[1])}
	}
	text, _ := json.Marshal(document) // Strings and integers always marshal.
	return text
}

// Explains reports whether the client has asked for an explanation.
func (c *Call) Explains() bool { return c.explanation != nil }
