package api

import (
	"bufio"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"plat/api/internal/feed"
	"plat/features"
)

// follow returns a function that reads the feed's next event.
func (s *site) follow(lastEventID string) func() string {
	request, err := http.NewRequestWithContext(s.t.Context(), "GET", s.url+"/changes", nil)
	check(s.t, err)
	request.Header.Set("Last-Event-ID", lastEventID)
	response, err := plainClient.Do(request) //nolint:bodyclose // Closed by the cleanup.
	check(s.t, err)
	s.t.Cleanup(func() { _ = response.Body.Close() })
	lines := bufio.NewScanner(response.Body)
	return func() string {
		for lines.Scan() {
			if data, found := strings.CutPrefix(lines.Text(), "data: "); found {
				return data
			}
		}
		return "the feed ended"
	}
}

func TestTheChangeFeed(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature("1", 1, 2, "{}"))
	live := s.follow("")
	s.do("PUT", "/collections/c/items/1", pointFeature("1", 5, 6, "{}")).want(204)
	s.do("PATCH", "/collections/c", `{"title":"T"}`).want(200)
	s.do("DELETE", "/collections/c", "").want(204)
	want := []string{
		`{"sequence":1,"collection":"c","kind":"replace","bbox":[-180,-90,180,90]}`,
		`{"sequence":2,"collection":"c","kind":"edit","bbox":[1,2,5,6],"boxes":[[1,2,1,2],[5,6,5,6]]}`,
		`{"sequence":3,"collection":"c","kind":"settings","bbox":null}`,
		`{"sequence":4,"collection":"c","kind":"drop","bbox":[-180,-90,180,90]}`,
	}
	for from, next := range map[int]func() string{1: live, 0: s.follow("0"), 3: s.follow("3")} {
		for _, event := range want[from:] {
			if got := next(); got != event {
				t.Errorf("after %d: got %s, want %s", from, got, event)
			}
		}
	}
	// The readers above now read nothing, and far more is announced than their sockets hold.
	const flood = 10 * feed.Kept
	for sequence := range uint64(flood) {
		s.server.feed.Add(features.Event{Sequence: 5 + sequence, Collection: strings.Repeat("c", 100)})
	}
	if got := s.follow("4")(); !strings.HasPrefix(got, fmt.Sprintf(`{"sequence":%d,"kind":"reset"`, flood+4)) {
		t.Errorf("resuming from too far back gives %s", got)
	}
}
