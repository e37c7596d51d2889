// Package report prints the rows of the benchmark's Markdown tables.
package report

import (
	"fmt"
	"strings"
	"time"
)

// Duration writes a time to three figures.
func Duration(d time.Duration) string {
	if d >= time.Second {
		return fmt.Sprintf("%.3g s", d.Seconds())
	}
	return fmt.Sprintf("%.3g ms", d.Seconds()*1000)
}

// Megabytes writes a size.
func Megabytes(bytes int64) string { return fmt.Sprintf("%.0f MB", float64(bytes)/1e6) }

// Row prints a line of a table. more fills the columns after the ratio.
func Row(work, theirs, ours string, ratio float64, more ...string) {
	cells := append([]string{work, theirs, ours, fmt.Sprintf("%.3g×", ratio)}, more...)
	if ratio >= 999 {
		cells[3] = fmt.Sprintf("%.0f×", ratio)
	}
	fmt.Printf("| %s |\n", strings.Join(cells, " | "))
}

// TimeRow compares two times. Its ratio, like those of RateRow and SizeRow, is above 1 if the second is the better.
func TimeRow(work string, times []time.Duration, more ...string) {
	Row(work, Duration(times[0]), Duration(times[1]), float64(times[0])/float64(times[1]), more...)
}

// RateRow compares two rates.
func RateRow(work string, rates []float64, more ...string) {
	Row(work, fmt.Sprintf("%.0f/s", rates[0]), fmt.Sprintf("%.0f/s", rates[1]), rates[1]/rates[0], more...)
}

// SizeRow compares two sizes.
func SizeRow(work string, theirs, ours int64, more ...string) {
	Row(work, Megabytes(theirs), Megabytes(ours), float64(theirs)/float64(ours), more...)
}

// CostRow prints how many times as long the second takes as the first.
func CostRow(work string, times ...time.Duration) {
	Row(work, Duration(times[0]), Duration(times[1]), float64(times[1])/float64(times[0]))
}

// SizeCostRow prints how many times as large the second is as the first.
func SizeCostRow(work string, first, second int64) {
	Row(work, Megabytes(first), Megabytes(second), float64(second)/float64(first))
}
