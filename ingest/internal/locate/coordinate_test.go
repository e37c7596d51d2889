package locate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestCoordinatesAreReadAsByStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50_000 {
		value := (rng.Float64() - 0.5) * math.Pow10(rng.IntN(18))
		cell := strconv.FormatFloat(value, 'f', rng.IntN(17), 64)
		want, _ := strconv.ParseFloat(cell, 64)
		got, ok := Number(strings.Replace(cell, ".", []string{".", ","}[rng.IntN(2)], 1))
		if !ok || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%s gives %v, %v", cell, got, ok)
		}
	}
}

// Each is given the degrees, minutes, seconds and hemisphere.
var angleFormats = []string{
	`%d°%d'%.2f"%s`, `%d° %02d′ %05.2f″ %s`, `%dº%d’%.2f’’%s`, `%d %d %.2f %s`, `%d:%02d:%05.2f%s`, `%d-%02d-%05.2f%s`,
	`%dd%d'%.2f"%s`, `%dd%dm%.2fs%s`, `%dd%dm%.2f%s`, `%d deg %d' %.2f" %s`, `%[4]s %[1]d° %[2]d' %.2[3]f"`,
	`%[4]s%[1]d度%[2]d分%.2[3]f秒`, `%dÂ°%d'%.2f''%s`, `%d.%02d.%05.2f%s`,
}

func TestAnglesReadBackFromEverySpelling(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		degrees := rng.IntN(90)
		minutes := rng.IntN(60)
		seconds := float64(rng.IntN(6000)) / 100
		side := rng.IntN(4)
		want := coordinate{float64(degrees) + float64(minutes)/60 + seconds/3600, []axis{eastward, northward}[side%2]}
		if side >= 2 {
			want.value = -want.value
		}
		for _, format := range angleFormats {
			text := fmt.Sprintf(format, degrees, minutes, seconds, "ENWS"[side:side+1])
			got, err := notation{}.parse(text)
			if err != nil || got.axis != want.axis || math.Abs(got.value-want.value) > 1e-12 {
				t.Fatalf("%s gives %v, %v; want %v", text, got, err, want)
			}
		}
	}
}

var angles = map[string]float64{
	"41.25N": 41.25, "084.5W": -84.5, "S 33,5": -33.5, "-33.5 S": -33.5, "12.5° west": -12.5, "-0°30'": -0.5,
	"−45 30": -45.5, "45:30": 45.5, "N45 30.6": 45.51, `45°30'36".0`: 45.51, "45°30'.6": 45.51, "4530.600N": 45.51,
	"00730.000W": -7.5, "453036S": -45.51, "0073000E": 7.5, "530000E": 530000, "55°45′ с. ш.": 55.75, "'-1.5": -1.5,
	"西経135度30分": -135.5, "－４５．５": -45.5, "45D30M36S": 45.51, "45d30m36S": -45.51, "45°59'60\"": 46,
}

func TestAngles(t *testing.T) {
	for text, want := range angles {
		if got, err := (notation{}).parse(text); err != nil || math.Abs(got.value-want) > 1e-12 {
			t.Errorf("%s gives %v, %v; want %v", text, got.value, err, want)
		}
	}
	for _, text := range []string{
		"45°61'", "45.5°30'", "N45S", "45 500", "7°30'O", "45.123.456", "30'", "12 Main St", "1 2 3 4", "45°30\"",
		"2020-01-31 10:00", "N.5", "0x1p4", "--5", "5-",
	} {
		if got, err := (notation{}).parse(text); err == nil {
			t.Errorf("%s gives %v", text, got.value)
		}
	}
	if got, err := (notation{projected: true}).parse("532 10"); err == nil {
		t.Errorf("metres are read as degrees and minutes: %v", got.value)
	}
}
