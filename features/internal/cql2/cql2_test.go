package cql2

import (
	"errors"
	"strings"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/props"
	"plat/internal/store/page"
)

const properties = `{"name":"Zürich's 50%","n":7,"big":9007199254740993,"cell":9926595690882924545,"x":1.5,` +
	`"ok":true,"none":null,"day":"2024-05-31","at":"2024-05-31T23:00:00+02:00","tags":[1],"a b":1,` +
	`"path":"C:\\tmp\ta","mixed":["a",2.0,[1,"b"],"2024-05-31","a"]}`

func testRow(t testing.TB) *Row {
	item := page.Item{
		ID:         []byte("12"),
		Properties: []byte(properties),
		Geometry:   geo.Box{MinX: 170, MaxX: 175, MaxY: 5}.Geometry(),
	}
	p, err := page.Decode(page.Encode(nil, []page.Item{item}))
	if err != nil {
		t.Fatal(err)
	}
	return &Row{Record: p.Record(0)}
}

var testContext = Context{Property: func(name string) ([]props.Type, error) {
	if v := props.Get([]byte(properties), name); v != nil {
		return []props.Type{v.Type()}, nil
	}
	return nil, errors.New("no such property")
}}

// truths lists filters by their value for the test row.
var truths = map[string][]string{
	"true": {
		`n = 7.0 AND "a b" <> 2 and ok`,
		`big > 9007199254740992`,
		`big - 1 = 9007199254740992`,
		`-n + 2 * 3 ^ 2 = 11`,
		`n / 2 = 3.5 AND n div 2 = 3 AND n % 4 = 3`,

		`cell = 9926595690882924545`,
		`cell > 9926595690882924543`,
		`cell NOT IN (9926595690882924547)`,
		`9223372036854775808 > 9223372036854775807`,
		`10000000000000000000 = 1e19`,

		`name LIKE 'Z_rich''s 50\%'`,
		`name like '%r%h\'%'`,
		`ACCENTI(CASEI(name)) LIKE 'zurich%'`,
		`CASEI('Straße') = casei('STRASSE')`,

		`path = 'C:\\tmp\ta'`,
		`path LIKE 'C:\\tmp\t_'`,
		`CASEI(path) LIKE CASEI('c:\\%')`,
		`'C:\dir' = 'C:\\dir'`,
		`ACCENTI('Łódź Đakovo Tromsø Ħamrun') = 'Lodz Dakovo Tromso Hamrun'`,

		`n = '7' AND '7.0' = n AND n > '-1e2' AND n BETWEEN '6' AND '10' AND n IN ('7') AND n NOT IN ('8')`,
		`id = '12' AND '12' = id AND id <> '13' AND '9' < id AND id IN ('12', 'b') AND id NOT IN ('13')`,

		`A_EQUALS(tags, (1.0, 1))`,
		`A_CONTAINS(mixed, (2, 'a', (1, 'b')))`,
		`A_CONTAINS(mixed, (DATE('2024-05-31'))) AND A_CONTAINS(mixed, ())`,
		`a_containedBy(tags, (n - 6, 5))`,
		`A_OVERLAPS(('z', 'a'), mixed)`,

		`n BETWEEN x AND 7`,
		`n IN (1, 7)`,
		`n IN (7.0, x)`,
		`id = 12`,
		`none IS NULL`,
		`tags IS NOT NULL`,
		`geometry IS NOT NULL`,
		`none = 1 OR TRUE`,
		`n / 0 IS NULL`,

		`day = DATE('2024-05-31')`,
		`at = TIMESTAMP('2024-05-31T21:00:00Z')`,
		`T_INTERSECTS(at, INTERVAL('..', '2024-05-31'))`,
		`T_MEETS(INTERVAL('2020-01-01', day), INTERVAL(day, '..'))`,

		`S_WITHIN(geom, BBOX(160, -10, -160, 10))`,
		`s_touches(POINT(170 0), geometry)`,
		`S_DISJOINT(geom, POLYGON((0 0, 1 0, 1 1, 0 0)))`,
	},
	"false": {
		`name LIKE 'Z'`,
		`name LIKE '%5\_%'`,
		`n NOT IN (7)`,
		`path LIKE 'C:\\\\tmp%'`,
		`id = '13'`,
		`A_CONTAINS(mixed, (('b', 1)))`,
		`A_CONTAINS(tags, ('1'))`,
		`A_EQUALS(tags, (1, 2))`,
		`A_CONTAINEDBY(mixed, ('a'))`,
		`A_OVERLAPS(tags, mixed)`,
		`none = 1 AND FALSE`,
		`name < 'Z'`,
		`T_AFTER(at, DATE('2024-05-31'))`,
	},
	"unknown": {
		`none = 1`,
		`NOT none = 1`,
		`none = 1 AND TRUE`,
		`n IN (1, none)`,
		`none NOT LIKE 'a'`,
		`A_OVERLAPS(none, (1))`,
		`name > DATE('2020-01-01')`,
		`T_AFTER(none, day)`,
	},
}

func TestValues(t *testing.T) {
	row := testRow(t)
	for want, filters := range truths {
		for _, text := range filters {
			f, err := Parse(text, testContext)
			if err != nil {
				t.Errorf("%s: %v", text, err)
				continue
			}
			v := f.root.eval(row)
			if v.isTrue() != (want == "true") || v.isFalse() != (want == "false") {
				t.Errorf("%s is not %s", text, want)
			}
		}
	}
}

func TestErrorsGiveThePosition(t *testing.T) {
	for text, want := range map[string]string{
		`name = 'é' AND`:                 "character 15: it ends",
		`n = = 1`:                        `character 5: expected a property or a value, but found "="`,
		`name = Zurich`:                  "character 8: no such property. Text goes in single quotes",
		`A_EQUALS(n, (7))`:               "this is a number, but an array",
		`n = '7th'`:                      "character 5: text cannot be compared with a number",
		`n + 1`:                          "character 1: this is a number, but a condition",
		`name = 'a`:                      "character 8: the quote is never closed",
		`n = NULL`:                       "IS NULL",
		`upper(name) = 'A'`:              "no function",
		`S_WITHIN(geom)`:                 "takes 2 arguments",
		`S_WITHIN(geom, POINT(1))`:       "a number at character 23",
		`S_WITHIN(geom, POINT(1e6 1e6))`: "filter-crs",
		`'é' = 'é' OR S_WITHIN(geom, POINT(1))`: "a number at character 36",
		`S_WITHIN(geom, BBOX(0, 0, 1/0, 1))`:    "plain numbers",
		`day = DATE('31.05.2024')`:              "character 12: write DATE",
		strings.Repeat("(", 300):                "deeper than 256",
		strings.Repeat("NOT ", 300):             "deeper than 256",
		"n=1" + strings.Repeat("+n", 300):       "deeper than 256",
	} {
		if _, err := Parse(text, testContext); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s gives %v, want %s", text, err, want)
		}
	}
}

func TestSpatialTermsGiveWindows(t *testing.T) {
	const small, large = "S_INTERSECTS(geom,POINT(1 1))", "S_CONTAINS(BBOX(170,0,-170,9),geom)"
	for text, want := range map[string]int{
		large:                           2,
		large + " AND n=1 AND " + small: 1,
		large + " OR " + small:          3,
		small + " OR n=1":               0,
		"NOT " + small:                  0,
		"S_DISJOINT(geom,POINT(1 1))":   0,
	} {
		if f, err := Parse(text, testContext); err != nil || len(f.Windows()) != want {
			t.Errorf("%s: %v; want %d windows", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, filters := range truths {
		for _, text := range filters {
			f.Add(text)
		}
	}
	row := testRow(f)
	f.Fuzz(func(t *testing.T, text string) {
		filter, err := Parse(text, testContext)
		if err != nil {
			return
		}
		opposite, err := Parse("NOT ("+text+")", testContext)
		if err == nil && filter.Match(row) && opposite.Match(row) {
			t.Error("the filter and its negation both match")
		}
	})
}
