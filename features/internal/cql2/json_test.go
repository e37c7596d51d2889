package cql2

import (
	"strings"
	"testing"
)

// op writes an operation of the JSON form. An argument that starts with @ is a property.
func op(name string, arguments ...string) string {
	for i, argument := range arguments {
		if property, ok := strings.CutPrefix(argument, "@"); ok {
			arguments[i] = `{"property":"` + property + `"}`
		}
	}
	return `{"op":"` + name + `","args":[` + strings.Join(arguments, ",") + `]}`
}

var trueInJSON = []string{
	op("=", "@a b", "1"),
	op("=", "@big", "9007199254740993"),
	op("=", "@name", `"Zürich's 50%"`),
	op("=", "@path", `"C:\\tmp\ta"`),
	op("like", "@path", `"C:\\\\\\tmp%"`),
	op("like", op("accenti", op("casei", "@name")), op("casei", `"ZURICH'_ 50\\%"`)),
	op("and", "@ok", "true", op("or", "false", op("not", op("isNull", "@n")))),
	op("between", op("*", op("-", "@n", "-1"), op("div", "5", "2")), "16", "16"),
	op("in", "@n", `[1, 7]`),
	op("=", "@day", `{"date":"2024-05-31"}`),
	op("t_intersects", `{"timestamp":"2024-06-01T00:00:00Z"}`, `{"interval":[{"property":"day"}, ".."]}`),
	op("s_within", "@geometry", `{"bbox":[160,-10,-160,10]}`),
	op("s_touches", "@geom", `{"type":"Point","coordinates":[170,0,5]}`),
	op("s_intersects", "@geom", `{"type":"GeometryCollection","geometries":[`+
		`{"type":"MultiPoint","coordinates":[[0,0],[1,1]]},`+
		`{"type":"MultiPolygon","coordinates":[[[[171,1],[172,1],[172,2],[171,1]]]]}]}`),
	op("a_contains", "@mixed", `["a", [1, "b"]]`),
}

func TestJSONForm(t *testing.T) {
	row := testRow(t)
	for _, text := range trueInJSON {
		for filter, want := range map[string]bool{" " + text: true, op("not", text): false} {
			f, err := Parse(filter, testContext)
			if err != nil || f.Match(row) != want {
				t.Errorf("%s is not %v: %v", filter, want, err)
			}
		}
	}
}

func TestJSONErrorsNameThePart(t *testing.T) {
	for text, want := range map[string]string{
		`{"op":`:                     "starts as JSON",
		op("=", "1", "1") + "x":      "more after",
		`{"op":"and"}`:               "args must be an array",
		op("=", "1"):                 "takes 2 args",
		op("1=1 OR casei", `"a"`):    "no such op",
		op("=", "@n", "null"):        "isNull",
		op("=", `@n\" OR \"n`, "1"):  "no such property",
		op("=", "@name", "7"):        `at what in text is "7)"`,
		op("=", "@n", `{"value":7}`): `at {"value":7}`,
		op("s_within", "@geom", `{"type":"Point","coordinates":["1) OR (", 2]}`): "coordinates are needed",
	} {
		if _, err := Parse(text, testContext); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", text, err, want)
		}
	}
}

func FuzzParseJSON(f *testing.F) {
	for _, text := range trueInJSON {
		f.Add(text)
	}
	row := testRow(f)
	f.Fuzz(func(t *testing.T, text string) {
		filter, err := Parse(text, testContext)
		opposite, oppositeErr := Parse(`{"op":"not","args":[`+text+`]}`, testContext)
		if err == nil && oppositeErr == nil && filter.Match(row) && opposite.Match(row) {
			t.Error("the filter and its negation both match")
		}
	})
}
