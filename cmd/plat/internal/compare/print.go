package compare

import (
	"fmt"
	"io"

	"plat/cmd/plat/internal/terminal"
)

// Print keeps within 80 columns.
func (report *Report) Print(out io.Writer, windowPercent float64) {
	terminal.Say(out, "%d boxes, shuffled. Windows cover %.3g%% of the extent.", report.Boxes, windowPercent)
	terminal.Say(out, "Nearest finds %d, best first or depth first. The join is of a tree with itself.", Neighbours)
	terminal.Say(out, "A * marks the way that the server builds each kind.")

	const shapeRow = "%-14s %-7s %4s %6s %6s %6s %6s %7s %6s %6s"
	terminal.Say(out, "\nSize, and nodes read per query")
	terminal.Say(out, shapeRow, "kind", "built", "fill", "copies", "MB", "point", "window", "nearest", "depth", "join")
	for _, r := range report.Results {
		terminal.Say(out, shapeRow, kindName(&r), buildName(&r), fmt.Sprintf("%.0f%%", 100*r.Fill),
			fmt.Sprintf("%.2f", r.Copies),
			short(float64(r.Bytes)/(1<<20)), short(r.Point.Nodes), short(r.Window.Nodes), short(r.Nearest.Nodes),
			short(r.DepthFirst.Nodes), short(r.Join.Nodes))
	}

	const timeRow = "%-14s %-7s %8s %8s %9s %10s %8s %7s"
	terminal.Say(out, "\nTime")
	terminal.Say(out, timeRow, "kind", "built", "build ms", "point µs", "window µs", "nearest µs", "depth µs",
		"join ms")
	for _, r := range report.Results {
		terminal.Say(out, timeRow, kindName(&r), buildName(&r), short(r.BuildMilliseconds), short(r.Point.Microseconds),
			short(r.Window.Microseconds), short(r.Nearest.Microseconds), short(r.DepthFirst.Microseconds),
			short(r.Join.Microseconds/1e3))
	}

	const orderRow = "%-14s %7s %7s"
	terminal.Say(out, "\nPages of %d boxes that hold a window's answer, and unbroken runs of them", PageSize)
	terminal.Say(out, orderRow, "order", "pages", "runs")
	for _, order := range report.Orders {
		terminal.Say(out, orderRow, order.Name, short(order.Pages), short(order.Runs))
	}

	advice := report.Recommendation
	terminal.Say(out, "\nThe quickest kind besides the default is %s. It takes %s× the", advice.Rival,
		short(advice.QueryTime))
	terminal.Say(out, "default's query time, %s× its time to build, and %s× its memory.", short(advice.BuildTime),
		short(advice.Memory))
	terminal.Say(out, "Recommendation: %s", advice.Kind)
}

func kindName(r *Result) string {
	if r.Siblings > 0 {
		return fmt.Sprintf("%s %d-to-%d", r.Kind, r.Siblings, r.Siblings+1)
	}
	return string(r.Kind)
}

func buildName(r *Result) string {
	name := "insert"
	if r.Packed {
		name = "bulk"
	}
	if r.asServed() {
		return name + "*"
	}
	return name
}

// short writes a figure in at most six characters.
func short(v float64) string {
	switch {
	case v < 10:
		return fmt.Sprintf("%.2f", v)
	case v < 1e3:
		return fmt.Sprintf("%.1f", v)
	case v < 1e5:
		return fmt.Sprintf("%.0f", v)
	case v < 1e7:
		return fmt.Sprintf("%.0fk", v/1e3)
	case v < 1e10:
		return fmt.Sprintf("%.0fM", v/1e6)
	}
	return fmt.Sprintf("%.0e", v)
}
