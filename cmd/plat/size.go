package main

import (
	"fmt"
	"strconv"
	"strings"
)

// byteSize is a flag such as 512MB. Units are powers of 1024.
type byteSize int64

var units = [...]string{"B", "KB", "MB", "GB", "TB"}

func (s *byteSize) Type() string { return "size" }

func (s *byteSize) String() string {
	n, unit := int64(*s), 0
	for ; n > 0 && n%1024 == 0 && unit < len(units)-1; unit++ {
		n /= 1024
	}
	if n == 0 {
		return "0"
	}
	return strconv.FormatInt(n, 10) + units[unit]
}

func (s *byteSize) Set(text string) error {
	number, scale := strings.TrimRight(strings.ToUpper(text), "IB"), 1.0
	for i, unit := range units[1:] {
		if rest, found := strings.CutSuffix(number, unit[:1]); found {
			number, scale = rest, float64(int64(1)<<(10*(i+1)))
			break
		}
	}
	n, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !(n*scale >= 1 && n*scale < 1<<60) {
		return fmt.Errorf("%q is not a size such as 512MB or 2GB", text)
	}
	*s = byteSize(n * scale)
	return nil
}
