package crs

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"plat/internal/fault"
)

// jsonObject is any object of PROJJSON. Each is turned into the element of WKT 2 that says the same.
type jsonObject map[string]any

// parsePROJJSON returns the system's elements.
func parsePROJJSON(text string) (*element, error) {
	var root jsonObject
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&root); err != nil {
		return nil, fault.New(ErrWrongSystem, "the coordinate system is not valid PROJJSON: %v; "+
			"name it with source-crs, such as source-crs=EPSG:27700", err)
	}
	return root.system(0), nil
}

func (o jsonObject) object(key string) jsonObject {
	member, _ := o[key].(map[string]any)
	return member
}

func (o jsonObject) list(key string) []jsonObject {
	items, _ := o[key].([]any)
	objects := make([]jsonObject, len(items))
	for i, item := range items {
		objects[i], _ = item.(map[string]any)
	}
	return objects
}

// text returns a string or a number, and nothing for any other member.
func (o jsonObject) text(key string) string {
	switch value := o[key].(type) {
	case string:
		return value
	case json.Number:
		return value.String()
	}
	return ""
}

// element starts an element with the object's name and code. It is nil if the object is.
func (o jsonObject) element(keyword string, values ...string) *element {
	if o == nil {
		return nil
	}
	e := &element{keyword: keyword, values: append([]string{o.text("name")}, values...)}
	for _, id := range append(o.list("ids"), o.object("id")) {
		if id != nil {
			e.add(&element{keyword: "ID", values: []string{id.text("authority"), id.text("code")}})
		}
	}
	return e
}

// add appends the children that are not nil, unless the element itself is.
func (e *element) add(children ...*element) *element {
	for _, child := range children {
		if e != nil && child != nil {
			e.children = append(e.children, child)
		}
	}
	return e
}

func (o jsonObject) system(depth int) *element {
	if o == nil || depth > maxWKTDepth {
		return nil
	}
	switch {
	case o["source_crs"] != nil:
		source := (&element{keyword: "SOURCECRS"}).add(o.object("source_crs").system(depth + 1))
		target := (&element{keyword: "TARGETCRS"}).add(o.object("target_crs").system(depth + 1))
		return o.element("BOUNDCRS").add(source, target, o.object("transformation").operation("ABRIDGEDTRANSFORMATION"))
	case len(o.list("components")) > 0:
		return o.element("COMPOUNDCRS").add(o.list("components")[0].system(depth + 1))
	case o["base_crs"] != nil && !strings.HasPrefix(o.text("type"), "Derived"):
		base := o.object("base_crs").system(depth + 1)
		return o.element("PROJCRS").add(base, o.object("conversion").operation("CONVERSION")).add(o.axes()...)
	case o.object("datum")["ellipsoid"] != nil:
		return o.geographic(o.object("datum"))
	case o.object("datum_ensemble")["ellipsoid"] != nil:
		return o.geographic(o.object("datum_ensemble"))
	}
	return o.element("ENGCRS")
}

func (o jsonObject) geographic(datum jsonObject) *element {
	spheroid := datum.object("ellipsoid")
	major := cmp.Or(spheroid.measure("semi_major_axis", 1), spheroid.measure("radius", 1))
	inverseFlattening := spheroid.measure("inverse_flattening", 1)
	if minor := spheroid.measure("semi_minor_axis", 1); minor > 0 && minor < major {
		inverseFlattening = major / (major - minor)
	}
	figure := spheroid.element("ELLIPSOID", fmt.Sprint(major), fmt.Sprint(inverseFlattening))
	meridian := datum.object("prime_meridian")
	return o.element("GEOGCRS").add(
		datum.element("DATUM").add(figure),
		meridian.element("PRIMEM", fmt.Sprint(meridian.measure("longitude", radians)/radians)),
		&element{keyword: "CS", values: []string{o.object("coordinate_system").text("subtype")}},
	).add(o.axes()...)
}

// measure returns a member in metres or radians, or 0. It is a number in the usual unit, or else has its own.
func (o jsonObject) measure(key string, usual float64) float64 {
	quantity := o.object(key)
	return given(number(o.text(key))*usual, number(quantity.text("value"))*quantity.factor(), 0)
}

// factor is the object's unit in metres or radians, or NaN.
func (o jsonObject) factor() float64 {
	switch o.text("unit") {
	case "metre", "unity":
		return 1
	case "degree":
		return radians
	}
	return number(o.object("unit").text("conversion_factor"))
}

func (o jsonObject) unit() *element {
	return &element{keyword: "UNIT", values: []string{"", fmt.Sprint(o.factor())}}
}

func (o jsonObject) axes() []*element {
	var all []*element
	for _, axis := range o.object("coordinate_system").list("axis") {
		all = append(all, axis.element("AXIS", axis.text("direction")).add(axis.unit()))
	}
	return all
}

func (o jsonObject) operation(keyword string) *element {
	e := o.element(keyword).add(o.object("method").element("METHOD"))
	for _, parameter := range o.list("parameters") {
		e.add(parameter.element("PARAMETER", parameter.text("value")).add(parameter.unit()))
	}
	return e
}
