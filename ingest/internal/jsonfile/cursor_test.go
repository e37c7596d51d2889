package jsonfile

import (
	"bytes"
	"encoding/json"
	"io"
	"slices"
	"strings"
	"testing"

	"plat/ingest/internal/spool"
)

// FuzzElementsAreThoseOfEncodingJSON starts from a buffer so small that its end falls at every place in a value.
func FuzzElementsAreThoseOfEncodingJSON(f *testing.F) {
	for size := range uint8(12) {
		f.Add([]byte(` [{"a":"\\\"]}","b":[1,{}]}, -1.5e3 ,"\\",[[]],null,"" ]`), size)
		f.Add([]byte(`[{"a":"`), size)
	}
	f.Fuzz(func(t *testing.T, text []byte, size uint8) {
		c := &Cursor{in: bytes.NewReader(text), buffer: make([]byte, 0, int(size)+1)}
		elements := ArrayElements(c, "row")
		var got []json.RawMessage
		element, err := elements.Next()
		for ; err == nil; element, err = elements.Next() {
			if !bytes.HasPrefix(text[element.Place.Offset:], element.Text) {
				t.Fatalf("%q is not at %s", element.Text, element.Place)
			}
			got = append(got, bytes.Clone(element.Text))
		}
		var want []json.RawMessage
		if json.Unmarshal(text, &want) != nil || want == nil {
			return
		}
		same := slices.EqualFunc(got, want, func(a, b json.RawMessage) bool { return bytes.Equal(a, b) })
		if err != io.EOF || !same {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	})
}

func TestAStrayBracketDoesNotMakeTheRestOfTheFileBeHeld(t *testing.T) {
	text := `{"a":[1,` + strings.Repeat(`{"b":"`+strings.Repeat("x", 1000)+`"}`+"\n", 40_000)
	c := NewCursor(spool.NewFile("", strings.NewReader(text), int64(len(text))), 0)
	c.Value()
	if c.Err == nil || !strings.Contains(c.Err.Error(), "at byte 1017") || cap(c.buffer) > doubtBytes {
		t.Errorf("%v, with %d bytes held", c.Err, cap(c.buffer))
	}
}
