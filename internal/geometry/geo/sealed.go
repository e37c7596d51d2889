package geo

// Sealed hides a Geometry's fields. The public geometry type is defined on it,
// so that Plat's packages convert for free and the layout is no promise.
type Sealed struct {
	g Geometry
}

// Seal wraps a geometry that keeps the rules of Geometry.
func Seal(g Geometry) Sealed { return Sealed{g} }

// Unseal is the reverse of Seal.
func Unseal(s *Sealed) *Geometry { return &s.g }
