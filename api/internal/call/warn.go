package call

import "plat/features"

// Warn names a warning's kind in a header, and keeps it for an answer that has a place for all of it.
// It must come before the answer begins.
func (c *Call) Warn(w features.Warning) {
	c.Writer.Header().Add("Plat-Warning", w.Kind)
	c.warnings = append(c.warnings, w)
}

// Warnings returns those so far.
func (c *Call) Warnings() []features.Warning { return c.warnings }
