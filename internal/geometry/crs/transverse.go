package crs

import (
	"math"
	"math/cmplx"
)

// kruger is Krüger's series to n⁴, between the conformal sphere and a map that keeps a meridian's length.
type kruger struct {
	ellipsoid
	// radius is that of a circle as long as a meridian.
	radius            float64
	forward, backward [4]float64
}

func (e ellipsoid) kruger() *kruger {
	ratio := math.Sqrt(1 - e.e*e.e)
	n := (1 - ratio) / (1 + ratio)
	n2, n3, n4 := n*n, n*n*n, n*n*n*n
	return &kruger{
		ellipsoid: e,
		radius:    e.a / (1 + n) * (1 + n2/4 + n4/64),
		forward: [...]float64{
			n/2 - 2*n2/3 + 5*n3/16 + 41*n4/180,
			13*n2/48 - 3*n3/5 + 557*n4/1440,
			61*n3/240 - 103*n4/140,
			49561 * n4 / 161280,
		},
		backward: [...]float64{
			n/2 - 2*n2/3 + 37*n3/96 - n4/360,
			n2/48 + n3/15 - 437*n4/1440,
			17*n3/480 - 37*n4/840,
			4397 * n4 / 161280,
		},
	}
}

// rectifying is the distance from the equator to a latitude, over the radius.
func (k *kruger) rectifying(lat float64) float64 {
	conformal := complex(gudermannian(k.isometric(lat)), 0)
	return real(conformal + sineSeries(&k.forward, conformal))
}

// arc is the distance from the equator to a latitude.
func (k *kruger) arc(lat float64) float64 { return k.radius * k.rectifying(lat) }

// fromArc gives NaN beyond a pole.
func (k *kruger) fromArc(metres float64) float64 {
	rectifying := metres / k.radius
	if math.Abs(rectifying) > math.Pi/2+1e-9 {
		return math.NaN()
	}
	z := complex(clamp(rectifying, math.Pi/2), 0)
	return k.fromIsometric(inverseGudermannian(real(z - sineSeries(&k.backward, z))))
}

// sineSeries sums terms[k]·sin(2(k+1)z) by Clenshaw's recurrence.
func sineSeries(terms *[4]float64, z complex128) complex128 {
	twiceCos := 2 * cmplx.Cos(2*z)
	var last, beforeLast complex128
	for k := len(terms) - 1; k >= 0; k-- {
		last, beforeLast = twiceCos*last-beforeLast+complex(terms[k], 0), last
	}
	return last * cmplx.Sin(2*z)
}

// toTransverse maps a unit sphere to northing + i·easting, from a longitude and an isometric latitude.
func toTransverse(lon, psi float64) complex128 {
	sin, cos := math.Sincos(lon)
	return complex(math.Atan2(math.Sinh(psi), cos), math.Atanh(sin/math.Cosh(psi)))
}

func fromTransverse(z complex128) (lon, psi float64) {
	sin, cos := math.Sincos(real(z))
	sinh := math.Sinh(imag(z))
	return math.Atan2(sinh, cos), math.Asinh(sin / math.Hypot(sinh, cos))
}

// transverseMercator is good to a millimetre within 4,000 km of the central meridian. It ends 65° from it.
func transverseMercator(e ellipsoid, lat0, scale float64) projection {
	k := e.kruger()
	radius := scale * k.radius
	origin := k.rectifying(lat0)
	forward := func(lon, lat float64) (float64, float64) {
		z := toTransverse(lon, e.isometric(lat))
		z += sineSeries(&k.forward, z)
		return radius * imag(z), radius * (real(z) - origin)
	}
	inverse := func(x, y float64) (float64, float64) {
		z := complex(y/radius+origin, x/radius)
		if math.Abs(imag(z)) > 1.5 || math.Abs(real(z)) > math.Pi+1e-12 {
			return nowhere()
		}
		lon, psi := fromTransverse(z - sineSeries(&k.backward, z))
		return lon, e.fromIsometric(psi)
	}
	return projection{forward: forward, inverse: inverse}
}
