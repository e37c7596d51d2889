package geotest

import (
	"os"
	"testing"
)

// A wrong root would make every test that needs shared data skip, unnoticed.
func TestRootIsTheCheckout(t *testing.T) {
	if _, err := os.Stat(Root("go.mod")); err != nil {
		t.Error(err)
	}
}
