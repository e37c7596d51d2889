package commit

import (
	"fmt"
	"slices"

	"plat/features/internal/layer"
	"plat/internal/fault"
	"plat/internal/store/page"
)

// Condition makes a write depend on the feature's present state. The zero value always holds.
type Condition struct {
	// Versions, if any, are the values of [layer.Version] that the feature may have.
	Versions []string
	// Exists and Absent require that there is, or is not, a feature with the id.
	Exists, Absent bool
}

func (c Condition) check(id layer.ID, old page.Item) error {
	var problem string
	switch {
	case old.Vacant() && (c.Exists || len(c.Versions) > 0):
		problem = "does not exist"
	case !old.Vacant() && c.Absent:
		problem = "already exists"
	case len(c.Versions) > 0:
		present := layer.Version(old)
		if slices.Contains(c.Versions, present) {
			return nil
		}
		problem = fmt.Sprintf("has changed and is now at version %s; read it again and repeat the edit", present)
	default:
		return nil
	}
	return fault.New(fault.ErrPrecondition, "feature %.100q %s", id, problem)
}
