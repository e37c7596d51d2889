package measure

import "math"

const (
	flattening = 1 / 298.257223563
	// squaredEccentricity is e².
	squaredEccentricity = flattening * (2 - flattening)
	// degree is the metres in a degree of the equator.
	degree = 6378137 * math.Pi / 180
)

// parallel returns a latitude's cosine, exactly 0 at a pole, and 1 - e² sin².
func parallel(latitude float64) (cosine, squeeze float64) {
	cosine = math.Sin(max(90-math.Abs(latitude), 0) * (math.Pi / 180))
	return cosine, 1 - squaredEccentricity*(1-cosine*cosine)
}

// LengthScales returns the metres in a degree of longitude and in one of latitude.
func LengthScales(latitude float64) (east, north float64) {
	cosine, squeeze := parallel(latitude)
	normal := degree / math.Sqrt(squeeze)
	return normal * cosine, normal * (1 - squaredEccentricity) / squeeze
}

// areaScale returns the product of LengthScales.
func areaScale(latitude float64) float64 {
	cosine, squeeze := parallel(latitude)
	return degree * degree * (1 - squaredEccentricity) * cosine / (squeeze * squeeze)
}
