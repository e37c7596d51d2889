package features

import (
	"context"
	"fmt"

	"plat/features/internal/bulk"
	"plat/features/internal/query"
)

// TimeWarnings tells of the values of the time property that cannot be read, or could be read another way.
func (c *Collection) TimeWarnings(ctx context.Context) ([]Warning, error) {
	found, err := query.TimeWarnings(ctx, c.layer, c.indexes)
	var warnings []Warning
	for _, w := range found {
		warnings = append(warnings, Warning(w))
	}
	return warnings, err
}

// columnWarnings is about the properties that an import has brought, as its collection now has them.
func (db *DB) columnWarnings(ctx context.Context, name string, in *bulk.Intake, settings Settings) []Warning {
	snapshot := db.Snapshot()
	defer snapshot.Close()
	c, err := snapshot.Collection(name)
	if err != nil {
		return nil // It has been dropped meanwhile.
	}
	var warnings []Warning
	if mixed := c.mixedTypes(in); mixed.Count > 0 {
		warnings = append(warnings, mixed)
	}
	if in.Has(c.layer.Head().TimeProperty) || settings.TimeProperty != nil || settings.TimeFormat != nil {
		times, _ := c.TimeWarnings(ctx) // The import is done, and cannot fail any more.
		warnings = append(warnings, times...)
	}
	return warnings
}

func (c *Collection) mixedTypes(in *bulk.Intake) Warning {
	const maxPlaces = 5
	w := Warning{
		Kind:    "mixed-types",
		Message: "Properties hold both numbers and text. Sums and comparisons with numbers leave the text out.",
	}
	for _, name := range c.layer.PropertyNames() {
		numbers, texts := c.layer.NumbersAndText(name)
		if numbers == 0 || texts == 0 || !in.Has(name) {
			continue
		}
		w.Count++
		if len(w.Places) < maxPlaces {
			w.Places = append(w.Places, fmt.Sprintf("property %.60q (numbers: %d, text: %d)", name, numbers, texts))
		}
	}
	return w
}
