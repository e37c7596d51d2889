package api

import (
	"net/http"
	"testing"
)

func TestRepackQueuesAsAnImportAndKeepsETags(t *testing.T) {
	s := exampleSiteWith(t, Options{MaxImports: 1})
	const repack = "/collections/places/repack"
	const feature = "/collections/places/items/new"
	tag := s.do("PUT", feature, aPoint).want(http.StatusCreated).header.Get("ETag")

	drain := fill(t, s.server.gates.Imports, 1)
	s.do("POST", repack, "").want(http.StatusServiceUnavailable)
	drain()
	s.do("POST", repack, "", "If-Match", tag).want(http.StatusBadRequest)
	s.do("POST", "/collections/nosuch/repack", "").want(http.StatusNotFound, "nosuch")
	s.do("POST", repack, "").want(http.StatusNoContent)
	s.do("DELETE", feature, "", "If-Match", tag).want(http.StatusNoContent)
}
