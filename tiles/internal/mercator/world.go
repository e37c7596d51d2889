package mercator

import "math"

// MaxZoom is the deepest zoom.
const MaxZoom = 24

// worldSide is the map's side in the units of MaxZoom. A place in those units, shifted
// right by MaxZoom-z, is its place at zoom z, whichever tile it is seen from.
const worldSide = Extent << MaxZoom

// WorldX returns a longitude's place in the units of MaxZoom.
func WorldX(lon float32) int64 {
	// The offset makes the conversion round down west of the map too.
	return int64((float64(lon)+540)*(worldSide/360.0)) - worldSide
}

// WorldY returns a latitude's place in the units of MaxZoom, to a billionth of the map's side.
func WorldY(lat float32) int64 {
	at := math.Abs(float64(lat)) * piecesPerDegree
	if at > float64(len(northing)-1) {
		at = float64(len(northing) - 1)
	}
	i := int(at)
	c := &northing[i]
	t := at - float64(i)
	fromEquator := c[0] + t*(c[1]+t*(c[2]+t*c[3]))
	return int64(worldSide*1.5-math.Copysign(fromEquator, float64(lat))) - worldSide
}

const piecesPerDegree = 8

// northing holds the cubics that match the distance from the equator, and its slope, at both
// ends of each piece. They go past the top tile's buffer, and are ten times as quick as the logarithm.
var northing = func() (pieces [87 * piecesPerDegree][4]float64) {
	const step = math.Pi / 180 / piecesPerDegree
	const scale = worldSide / (2 * math.Pi)
	at := func(i int) (value, slope float64) {
		sin, cos := math.Sincos(float64(i) * step)
		return scale * math.Atanh(sin), scale * step / cos
	}
	for i := range pieces {
		from, fromSlope := at(i)
		to, toSlope := at(i + 1)
		pieces[i] = [4]float64{from, fromSlope, 3*(to-from) - 2*fromSlope - toSlope, 2*(from-to) + fromSlope + toSlope}
	}
	return pieces
}()
