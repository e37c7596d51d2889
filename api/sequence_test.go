package api

import (
	"net/http"
	"testing"
	"time"
)

func (a answer) reflects(want string) {
	a.t.Helper()
	if got := a.header.Get("Plat-Sequence"); got != want {
		a.t.Errorf("Plat-Sequence is %q, want %s", got, want)
	}
}

func TestEveryAnswerTellsItsLastChange(t *testing.T) {
	s := newSite(t, Options{QueryTimeout: 200 * time.Millisecond})
	const point = `{"type":"Point","coordinates":[1,2]}`
	s.get("/collections").reflects("0")
	s.load("c", point).reflects("1")
	s.do("POST", "/collections/c/items", point).reflects("2")
	s.do("DELETE", "/collections/c/items/2", "").reflects("3")
	s.do("DELETE", "/collections/c/items/2", "").want(http.StatusNotFound).reflects("3")
	for _, path := range []string{"/collections/c/items", "/collections/c/items/1", "/tiles/c/0/0/0.mvt", "/cluster"} {
		s.get(path, "after", "3").reflects("3")
		s.get(path, "plat:after", "3").reflects("3")
	}
	s.do("POST", "/collections/c/search?after=3", "{}").want(http.StatusOK)
	s.do("POST", "/collections/c/search", `{"after":4}`).want(http.StatusGatewayTimeout, "applied change 3, and not yet 4")
	s.do("GET", "/collections/none/items?after=4", "").want(http.StatusGatewayTimeout)
	s.do("GET", "/collections/c/items?after=soon", "").want(http.StatusBadRequest, "Plat-Sequence")
	s.do("DELETE", "/collections/c/items/1?after=3", "").want(http.StatusBadRequest, "unknown")

	s.load("own", `{"type":"Feature","geometry":null,"properties":{"after":99}}`)
	s.get("/collections/own/items", "after", "99", "plat:after", "4").has(`"numberMatched":1`)
	s.get("/collections/own/items", "after", "1").has(`"numberMatched":0`)
}

func TestAfterWaitsForAWrite(t *testing.T) {
	s := newSite(t, Options{})
	read := make(chan answer)
	go func() { read <- s.do("GET", "/collections/c/items?after=1", "") }()
	time.Sleep(50 * time.Millisecond) // Without it the test still holds, but the read may not have had to wait.
	s.load("c", `{"type":"Point","coordinates":[1,2]}`)
	(<-read).want(http.StatusOK, `"numberMatched":1`)
}
