package api

import (
	"bytes"
	"log/slog"
	"net/netip"
	"regexp"
	"strings"
	"testing"

	"plat/features"
)

const aPoint = `{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]},"properties":{}}`

// seeded returns a site with one feature in collection c, whatever the options allow.
func seeded(t *testing.T, options Options) *site {
	s := newSite(t, options)
	_, err := s.server.db.Put(t.Context(), "c", features.Feature{}, features.PutOptions{CreateCollection: true})
	check(t, err)
	return s
}

func (s *site) sequence() uint64 {
	snapshot := s.server.db.Snapshot()
	defer snapshot.Close()
	return snapshot.Sequence()
}

func TestEveryRouteAsksForItsToken(t *testing.T) {
	var log bytes.Buffer
	const writer, reader = "the-write-secret", "the+read-secret"
	s := seeded(t, Options{Token: writer, ReadToken: reader, Logger: slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))})
	// Spelled out here, apart from the table that is being tested.
	isOpen, isRead := regexp.MustCompile(`^GET /(|page/.*|healthz|readyz)$`), regexp.MustCompile(`^GET |/search$|/similar$`)
	for _, r := range s.server.routes() {
		name, path := r.method+" "+r.path, regexp.MustCompile(`[:*]\w+`).ReplaceAllString(r.path, "9")
		want := []int{401, 401, 401, 401, 403, 403, 0}
		if isOpen.MatchString(name) {
			want = make([]int, 7)
		} else if isRead.MatchString(name) && r.path != "/backup" && r.path != "/check" {
			want = []int{401, 401, 401, 401, 0, 0, 0}
		}
		for i, attempt := range [][2]string{
			{"", ""}, {"", "Bearer " + writer + "x"}, {"", "Basic " + writer}, {"?access_token=" + writer, ""},
			{"?access_token=" + reader, ""}, {"", "Bearer " + reader}, {"", "bearer " + writer},
		} {
			method := r.method
			if r.path == "/changes" {
				method = "HEAD"
			}
			got := s.do(method, path+attempt[0], "", "Authorization", attempt[1]).status
			if refused := got == 401 || got == 403; refused != (want[i] != 0) || refused && got != want[i] {
				t.Errorf("%s with %q: status %d, want %d (0 is any but a refusal)", name, attempt, got, want[i])
			}
		}
	}
	s.get("/tiles/c/tilejson.json", "access_token", reader).has("{y}.mvt?access_token=the%2Bread-secret")
	s.get("/collections", "access_token", reader).has("/collections/c/items?access_token=the%2Bread-secret")
	s.listener.Close()
	if text := log.String(); strings.Contains(text, "secret") || !strings.Contains(text, "status=401") {
		t.Errorf("the log should have refusals and no token: %s", text)
	}
}

func TestOnlyTheLocalUserWritesWithoutAToken(t *testing.T) {
	s := seeded(t, Options{})
	for _, headers := range [][]string{
		{"Origin", "http://other.example"}, {"Origin", "null"}, {"Origin", "http://127.0.0.1:1"},
		{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"},
		{"Host", "rebound.example", "Origin", "http://rebound.example", "Sec-Fetch-Site", "same-origin"}, {"Host", "localhost.rebound.example"},
		{"X-Forwarded-For", "127.0.0.1"}, {"X-Forwarded-Proto", "https"}, {"Forwarded", "for=127.0.0.1"}, {"X-Real-IP", "127.0.0.1"}, {"Via", "1.1 proxy"},
	} {
		s.do("POST", "/collections/c/items", aPoint, headers...).want(403, "PLAT_TOKEN")
		s.do("POST", "/collections/c/join/c?into=d", "", headers...).want(403)
		if s.do("GET", "/backup", "", headers...).want(403).header.Get("Access-Control-Allow-Origin") != "" {
			t.Error("a backup is shared across origins")
		}
		s.do("POST", "/collections/c/search", "{}", headers...).want(200)
	}
	if s.sequence() != 1 {
		t.Error("a refused request changed the data")
	}
	for _, headers := range [][]string{nil, {"Host", "localhost:1"}, {"Host", "[::1]"}, {"Origin", s.url, "Sec-Fetch-Site", "same-origin"}} {
		s.do("POST", "/collections/c/items", aPoint, headers...).want(201)
	}
}

func TestAnExposedServerSaysHowToEnableWrites(t *testing.T) {
	for _, options := range []Options{{Public: true}, {BaseURL: "https://maps.example"}, {TrustedProxies: []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8")}}} {
		var log bytes.Buffer
		options.Logger = slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelWarn}))
		s := seeded(t, options)
		s.do("DELETE", "/collections/c", "").want(403, "PLAT_TOKEN")
		if allow := s.do("OPTIONS", "/collections/c", "").header.Get("Allow"); allow != "GET, HEAD, OPTIONS" || !strings.Contains(log.String(), "PLAT_TOKEN") {
			t.Errorf("Allow is %s, and the log has %s", allow, &log)
		}
		options.Token = "t"
		seeded(t, options).do("DELETE", "/collections/c", "", "Authorization", "Bearer t").want(204)
	}
}

func TestReadOnlyStillBacksUp(t *testing.T) {
	s := seeded(t, Options{ReadOnly: true, Token: "t"})
	s.do("DELETE", "/collections/c", "", "Authorization", "Bearer t").want(403, "read-only")
	s.do("POST", "/collections/c/dissolve?into=d", "", "Authorization", "Bearer t").want(403, "read-only")
	s.do("GET", "/backup", "", "Authorization", "Bearer t").want(200, "plat backup format 2")
}

func TestOriginsDecideWhoReadsAndWrites(t *testing.T) {
	const friend, stranger = "https://friend.example", "https://stranger.example"
	s := seeded(t, Options{Token: "t", CORSOrigins: []string{"https://Friend.example:443/"}})
	for origin, allowed := range map[string]bool{friend: true, stranger: false} {
		header := s.do("GET", "/collections/c", "", "Origin", origin).header
		preflight := s.do("OPTIONS", "/collections/c/items", "", "Origin", origin).header.Get("Access-Control-Allow-Methods")
		status := s.do("POST", "/collections/c/items", aPoint, "Origin", origin, "Authorization", "Bearer t").status
		if header.Get("Access-Control-Allow-Origin") == origin != allowed || header.Get("Vary") != "Origin" || strings.Contains(preflight, "PUT") != allowed || status == 201 != allowed {
			t.Errorf("%s: %v, may use %q, and its write got %d", origin, header, preflight, status)
		}
	}
	s.do("GET", "/collections/c", "", "Host", "stranger.example").want(403, "--base-url")

	tokenless := seeded(t, Options{CORSOrigins: []string{friend}})
	tokenless.do("POST", "/collections/c/items", aPoint, "Origin", friend).want(403)
	if methods := tokenless.do("OPTIONS", "/collections/c/items", "", "Origin", friend).header.Get("Access-Control-Allow-Methods"); methods != "GET, HEAD" {
		t.Errorf("with no token, another origin may use %s", methods)
	}
}

func TestLinksBehindAProxy(t *testing.T) {
	trusted := Options{TrustedProxies: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}}
	forwarded := []string{"Host", "inner", "X-Forwarded-Proto", "https", "X-Forwarded-Host", "claimed.example, maps.example", "X-Forwarded-Prefix", "/gis/"}
	for _, c := range []struct {
		options Options
		headers []string
		base    string
	}{
		{Options{}, forwarded, "http://inner"},
		{trusted, forwarded, "https://maps.example/gis"},
		{trusted, []string{"Forwarded", `for=10.1.1.1;proto=https;host="maps.example:8443"`}, "https://maps.example:8443"},
		{trusted, []string{"Host", "inner", "X-Forwarded-Proto", "javascript"}, "http://inner"},
		{Options{BaseURL: "https://example.org/tiles/"}, forwarded, "https://example.org/tiles"},
	} {
		s := seeded(t, c.options)
		s.do("GET", "/collections/c/items?limit=1", "", c.headers...).want(200, `"`+c.base+"/collections/c/items?limit=1")
		s.do("GET", "/tiles/c/tilejson.json", "", c.headers...).want(200, `"`+c.base+"/tiles/c/{z}")
	}
	// A proxy may leave the sub-path on.
	s := seeded(t, Options{BaseURL: "https://example.org/gis"})
	s.url += "/gis"
	s.unchecked = true
	s.get("/collections/c/items").has(`"https://example.org/gis/collections/c/items"`)
	s.get("", "f", "html").has(`"/gis/page/main.js"`)
}

func TestUnsafeOptionsAreRefused(t *testing.T) {
	for _, options := range []Options{{Token: "t", ReadToken: "t"}, {BaseURL: "example.org"}, {CORSOrigins: []string{"https://a.example/path"}}, {MaxJoins: -1}} {
		if _, err := New(nil, options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
}
