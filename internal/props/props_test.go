package props

import "testing"

func TestGetSkipsWhatLooksLikeStructure(t *testing.T) {
	object := []byte(`{"a\"b":"},\\","n":{"x":[1,{"y":"]"}]},"\u00e9":9007199254740993,"f":1e3}`)
	for name, want := range map[string]struct {
		text string
		kind Type
	}{
		`a"b`: {`},\`, String}, "n": {`{"x":[1,{"y":"]"}]}`, Object},
		"é": {"9007199254740993", Integer}, "f": {"1e3", Number}, "x": {"", Null},
	} {
		if got := Get(object, name); string(got.Text()) != want.text || got.Type() != want.kind {
			t.Errorf("%s is %s %q, want %v", name, got.Type(), got.Text(), want)
		}
	}
}

func TestMerge(t *testing.T) {
	for _, c := range [][3]string{
		{`{"a":1,"b":2,"c":3}`, `{"d":4,"b":null,"a":[null]}`, `{"a":[null],"c":3,"d":4}`},
		{`{"a":{"x":1,"y":null}}`, `{"a":{"x":null,"z":{"q":null}}}`, `{"a":{"y":null,"z":{}}}`},
		{`null`, `{"a":1,"gone":null}`, `{"a":1}`},
		{`{"a":1}`, `null`, `null`},
	} {
		if got := Merge(Value(c[0]), Value(c[1])); string(got) != c[2] {
			t.Errorf("%s patched with %s is %s, want %s", c[0], c[1], got, c[2])
		}
	}
}
