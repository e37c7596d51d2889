package features

// Property describes one property over a whole collection.
type Property struct {
	Name string
	// Types lists the JSON Schema types of the values, "null" aside. It has
	// "number" rather than both that and "integer".
	Types []string
	// Format is "date" or "date-time" if every string is one.
	Format string
}

// Properties lists the properties that any feature has, in order of first appearance.
func (c *Collection) Properties() []Property {
	var list []Property
	for p := range c.layer.Properties {
		list = append(list, Property(p))
	}
	return list
}

// PropertyNames lists the names of [Collection.Properties].
func (c *Collection) PropertyNames() []string { return c.layer.PropertyNames() }

// Property describes one property. The error for an unknown name lists those that there are.
func (c *Collection) Property(name string) (Property, error) {
	p, err := c.layer.Property(name)
	return Property(p), err
}
