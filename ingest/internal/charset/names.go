package charset

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

// codePages names the Windows code pages that are not simply windows-N, IBMN or ISO-8859-N.
var codePages = map[int]string{
	708: "iso-8859-6", 858: "IBM00858", 932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5",
	1200: "utf-16le", 1201: "utf-16be", 10000: "macintosh", 10007: "x-mac-cyrillic",
	20127: "windows-1252", 20866: "koi8-r", 21866: "koi8-u", 20932: "euc-jp",
	51932: "euc-jp", 51949: "euc-kr", 54936: "gb18030", 65001: "utf-8",
	10017: "x-mac-cyrillic", 20936: "gbk", 20949: "euc-kr", 38598: "iso-8859-8", 51936: "gbk",
	50220: "iso-2022-jp", 50221: "iso-2022-jp", 50222: "iso-2022-jp",
}

// numbers has the code pages that go by a name which golang.org/x/text does not decode.
var numbers = map[string]int{
	"mazovia": 620, "kamenicky": 895, "kamenický": 895, "keybcs2": 895, "ruscii": 1125, "johab": 1361, "uhc": 949,
	"macarabic": 10004, "macgreek": 10006, "maccyrillic": 10007, "macromanian": 10010,
	"macce": 10029, "maclatin2": 10029, "maccenteuro": 10029, "maccentraleurope": 10029,
	"maciceland": 10079, "macicelandic": 10079, "macturkish": 10081, "maccroatian": 10082,
}

var aliases = map[string]string{
	"utf8": "utf-8", "utf8bom": "utf-8", "utf8sig": "utf-8",
	"utf16le": "utf-16le", "utf16be": "utf-16be", "utf16": "utf-16le",
	"ansi": "windows-1252", "latin1": "iso-8859-1", "latin2": "iso-8859-2", "latin9": "iso-8859-15",
	"macroman": "macintosh", "koi8r": "koi8-r", "koi8u": "koi8-u", "tis620": "windows-874",
	"sjis": "shift_jis", "shiftjis": "shift_jis", "eucjp": "euc-jp", "euckr": "euc-kr",
	"big5": "big5", "gb2312": "gbk", "gb18030": "gb18030",
}

// Option looks up the user's encoding option.
func Option(name string) (Charset, error) {
	c, known := Lookup(name)
	if !known {
		return c, fault.Invalid("the encoding %.40q is unknown; "+
			"use a name or code page such as utf-8, windows-1251, shift_jis or 850", name)
	}
	return c, nil
}

var badCodePage = chunk.Kind{
	Name:    "unknown-code-page",
	Message: "The .cpg file names no known encoding and was ignored; if text looks wrong, set encoding.",
}

// CodePage looks up the text of a .cpg file, and warns if it has some that is unknown.
func CodePage(text string, warnings *chunk.Warnings) (Charset, bool) {
	c, known := Lookup(text)
	if !known && text != "" {
		warnings.Add(badCodePage, chunk.Text(fmt.Sprintf("%.40q", text)))
	}
	return c, known
}

// Lookup understands the many spellings of .cpg files: UTF-8, utf8, 65001, 1252,
// ANSI 1252, CP1252, Windows-1252, 88591, 8859-1, OEM 866, LDID/87 and so on.
func Lookup(name string) (Charset, bool) {
	name = strings.ToLower(strings.Trim(name, "\ufeff\x00 \t\r\n\""))
	bare := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, name)
	if alias, known := aliases[bare]; known {
		return byName(alias)
	}
	bare = strings.TrimPrefix(bare, "x") // As in x-mac-greek.
	if number, known := numbers[bare]; known {
		return forCodePage(number)
	}
	digits := strings.TrimLeftFunc(bare, unicode.IsLetter)
	if number, err := strconv.Atoi(digits); err == nil {
		switch strings.TrimSuffix(bare, digits) {
		case "ldid":
			return ForLanguageByte(byte(number))
		case "", "cp", "ansi", "oem", "win", "windows", "ibm", "dos", "ms", "iso", "codepage", "csibm", "msdos":
			return forCodePage(number)
		}
	}
	return byName(name)
}

func forCodePage(number int) (Charset, bool) {
	if half, known := upperHalves[number]; known {
		return Charset{singleByte(half)}, true
	}
	if number == 1361 {
		return Charset{johab}, true
	}
	digits := strconv.Itoa(number)
	if name, known := codePages[number]; known {
		return byName(name)
	}
	if part, iso := strings.CutPrefix(digits, "8859"); iso {
		return byName("iso-8859-" + part)
	}
	if number > 28590 && number <= 28606 {
		return byName("iso-8859-" + strconv.Itoa(number-28590))
	}
	if c, known := byName("windows-" + digits); known {
		return c, true
	}
	return byName("IBM" + digits)
}

// byName asks the web's index first, which reads Latin-1 and ASCII as Windows-1252, as their writers mean.
func byName(name string) (Charset, bool) {
	e, err := htmlindex.Get(name)
	if err != nil {
		e, err = ianaindex.IANA.Encoding(name)
	}
	if err != nil || e == nil || e == encoding.Replacement {
		return Charset{}, false
	}
	if canonical, _ := htmlindex.Name(e); canonical == "utf-8" {
		return Charset{}, true
	}
	return Charset{e}, true
}

// languageBytes lists, for each code page, the dBASE language driver ids that use it.
var languageBytes = map[int][]byte{
	437: {0x01, 0x09, 0x0B, 0x0D, 0x0F, 0x11, 0x15, 0x18, 0x19, 0x1B},
	850: {0x02, 0x0A, 0x0E, 0x10, 0x12, 0x14, 0x16, 0x1A, 0x1D, 0x25, 0x37},
	852: {0x1F, 0x22, 0x23, 0x40, 0x64, 0x87},
	620: {0x69}, 737: {0x6A, 0x86}, 857: {0x6B, 0x88}, 861: {0x67}, 895: {0x68},
	860: {0x24}, 863: {0x1C, 0x6C}, 865: {0x08, 0x17, 0x66}, 866: {0x26, 0x65}, 874: {0x50, 0x7C},
	932: {0x13, 0x7B}, 936: {0x4D, 0x7A}, 949: {0x4E, 0x79}, 950: {0x4F, 0x78},
	1250: {0xC8}, 1251: {0xC9}, 1252: {0x03, 0x57, 0x58, 0x59},
	1253: {0xCB}, 1254: {0xCA}, 1255: {0x7D}, 1256: {0x7E}, 1257: {0xCC},
	10000: {0x04}, 10006: {0x98}, 10007: {0x96}, 10029: {0x97},
}

// ForLanguageByte looks up the language driver id in a .dbf header.
func ForLanguageByte(id byte) (Charset, bool) {
	for codePage, ids := range languageBytes {
		if slices.Contains(ids, id) {
			return forCodePage(codePage)
		}
	}
	return Charset{}, false
}
