package crs

import "plat/internal/fault"

// ErrWrongSystem marks invalid input whose remedy is to name the right coordinate system.
var ErrWrongSystem = fault.Invalid("the coordinate system is wrong")
