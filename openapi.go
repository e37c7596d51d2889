// Package plat holds the description of Plat's HTTP interface. The service
// itself is in the packages below this one.
package plat

import _ "embed"

// OpenAPI is the text of openapi.yaml.
//
//go:embed openapi.yaml
var OpenAPI string
