package mend

import (
	"fmt"

	"plat/internal/fault"
)

// OffGlobeError refuses positions that are most likely in another coordinate system.
type OffGlobeError struct {
	finding string
	// remedy is a format for the name of an option.
	remedy string
}

func offGlobe(remedy, findingFormat string, args ...any) error {
	return fault.Invalid("%w", &OffGlobeError{finding: fmt.Sprintf(findingFormat, args...), remedy: remedy})
}

// Error is worded for an import.
func (e *OffGlobeError) Error() string { return e.Advise("source-crs") }

// Advise returns the message for a request that names its system with that option.
func (e *OffGlobeError) Advise(option string) string {
	return e.finding + fmt.Sprintf(e.remedy, option)
}
