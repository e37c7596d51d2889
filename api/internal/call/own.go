package call

import (
	"slices"
	"strings"
)

// ownPrefix marks a parameter as Plat's own. On items, NAME=value filters on a property, so a newer
// parameter must give way to a property of its name. A route lists such a parameter both as NAME and
// as plat:NAME, which always means the parameter, and its handler reads it by way of [Params.Own].
const ownPrefix = "plat:"

// YieldToProperties moves to [Params.Others] each parameter that gives way to a property, where there is one.
func (p *Params) YieldToProperties(isProperty func(name string) bool) {
	for _, listed := range p.listed {
		name, givesWay := strings.CutPrefix(listed, ownPrefix)
		if givesWay && p.Has(name) && isProperty(name) {
			p.others = append(p.others, name)
		}
	}
}

// Own returns the spelling under which to read a parameter that gives way to a property.
func (p *Params) Own(name string) string {
	bare := p.Has(name)
	yielded := bare && slices.Contains(p.others, name)
	if !yielded && !p.Has(ownPrefix+name) {
		return name
	}
	if bare && !yielded {
		p.Fail("%s and %s are the same parameter; give it once", name, ownPrefix+name)
	}
	return ownPrefix + name
}
