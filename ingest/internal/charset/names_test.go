package charset

import (
	"bytes"
	"fmt"
	"io"
	"os/exec"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"plat/internal/geometry/geotest"
)

var singleBytePages = []int{
	437, 737, 775, 850, 852, 855, 857, 858, 860, 861, 862, 863, 864, 865, 866, 869, 874, 1125,
	1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258,
}

// iconv leaves out what is no character.
func iconv(t *testing.T, from, to string, text []byte) []byte {
	t.Helper()
	command := exec.CommandContext(t.Context(), geotest.Tool(t, "iconv"), "-c", "-f", from, "-t", to)
	command.Stdin = bytes.NewReader(text)
	out, err := command.Output()
	if len(out) == 0 {
		t.Skipf("iconv lacks %s or %s: %v", from, to, err)
	}
	return out
}

func TestSingleBytePagesAgreeWithIconv(t *testing.T) {
	var lines []byte
	for c := 0x80; c <= 0xFF; c++ {
		lines = append(lines, byte(c), '\n')
	}
	for _, page := range singleBytePages {
		name := fmt.Sprint("CP", page)
		t.Run(name, func(t *testing.T) {
			c, known := Lookup(name)
			if !known {
				t.Fatal("it is unknown")
			}
			text, _ := c.NewDecoder().Decode(lines)
			got := bytes.Split(text, []byte("\n"))
			for i, want := range bytes.Split(iconv(t, name, "UTF-8", lines), []byte("\n")) {
				if len(want) > 0 && !bytes.Equal(got[i], want) {
					t.Errorf("%#x is %q, not %q", 0x80+i, got[i], want)
				}
			}
		})
	}
}

func TestJohabAgreesWithIconv(t *testing.T) {
	want := []byte("Seoul ㄱㄳㅏ 漢字 ★ ")
	for r := '가'; r <= '힣'; r++ {
		want = utf8.AppendRune(want, r)
	}
	encoded := iconv(t, "UTF-8", "JOHAB", want)
	c, _ := Lookup("1361")
	got, err := io.ReadAll(c.Reader(iotest.OneByteReader(bytes.NewReader(encoded))))
	if !bytes.Equal(got, want) {
		t.Errorf("got %.60s, %v", got, err)
	}
}

func TestSpellings(t *testing.T) {
	for _, c := range []struct{ name, raw, want string }{
		{"OEM 857", "\x98", "İ"},
		{"LDID/107", "\x98", "İ"},
		{"ibm737", "\x80", "Α"},
		{"DOS-720", "\x9f", "ا"},
		{"Mazovia", "\x86", "ą"},
		{"KEYBCS2", "\x80", "Č"},
		{"x-mac-ce", "\x81", "Ā"},
		{"932", "\x93\x8c", "東"},
		{"936", "\xb6\xab", "东"},
		{"949", "\xb0\xa1", "가"},
		{"950", "\xaa\x46", "東"},
	} {
		found, _ := Lookup(c.name)
		if got, intact := found.NewDecoder().Decode([]byte(c.raw)); string(got) != c.want || !intact {
			t.Errorf("%s gives %q, not %q", c.name, got, c.want)
		}
	}
}

func TestEveryLanguageByteHasItsPage(t *testing.T) {
	for page, ids := range languageBytes {
		for _, id := range ids {
			if c, known := ForLanguageByte(id); !known || c.IsUTF8() {
				t.Errorf("%#x does not give code page %d", id, page)
			}
		}
	}
}

func FuzzJohab(f *testing.F) {
	f.Add([]byte("\x88\x61a\xd9\x31\xe0\xfe\x84"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		if text, _ := (Charset{johab}).NewDecoder().Decode(raw); !utf8.Valid(text) {
			t.Errorf("%q gives %q", raw, text)
		}
	})
}
