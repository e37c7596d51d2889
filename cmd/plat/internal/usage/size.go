package usage

import (
	"math"
	"strconv"
	"strings"
)

// Size is a flag such as 512MB. Units are powers of 1024.
type Size int64

var units = [...]string{"B", "KB", "MB", "GB", "TB"}

// Type names the value in a help text.
func (s *Size) Type() string { return "size" }

func (s *Size) String() string {
	n := int64(*s)
	unit := 0
	for n > 0 && n%1024 == 0 && unit < len(units)-1 {
		n /= 1024
		unit++
	}
	if n == 0 {
		return "0"
	}
	return strconv.FormatInt(n, 10) + units[unit]
}

// Set reads a number with an optional unit.
func (s *Size) Set(text string) error {
	number := strings.TrimRight(strings.ToUpper(text), "IB")
	scale := 1.0
	for i, unit := range units[1:] {
		if rest, found := strings.CutSuffix(number, unit[:1]); found {
			number = rest
			scale = math.Pow(1024, float64(i+1))
			break
		}
	}
	n, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	bytes := n * scale
	inRange := bytes >= 1 && bytes < 1<<60 // False for NaN too.
	if err != nil || !inRange {
		return strconv.ErrSyntax
	}
	*s = Size(bytes)
	return nil
}
