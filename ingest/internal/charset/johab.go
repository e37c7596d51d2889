package charset

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/korean"
)

// johab is code page 1361, the Korean of DOS.
var johab = &readOnly{decode: decodeJohab}

// A syllable has five bits for each of its letters. These list the codes in use, in Unicode's order.
const (
	johabInitials = "\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f\x10\x11\x12\x13\x14"
	johabVowels   = "\x03\x04\x05\x06\x07\x0a\x0b\x0c\x0d\x0e\x0f\x12\x13\x14\x15\x16\x17\x1a\x1b\x1c\x1d"
	johabFinals   = "\x01" + johabInitials + "\x15\x16\x17\x18\x19\x1a\x1b\x1c\x1d"
)

// The consonants as they stand alone, by their codes from 2.
var (
	loneInitials = []rune("ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ")
	loneFinals   = []rune("ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ")
)

func decodeJohab(text []byte) (r rune, size int) {
	if len(text) < 2 {
		return 0, 0
	}
	if text[0] < 0xD8 {
		r = johabSyllable(uint16(text[0])<<8 | uint16(text[1]))
	} else {
		r = johabSymbol(text[0], text[1])
	}
	if r == utf8.RuneError {
		return r, 1
	}
	return r, 2
}

func johabSyllable(code uint16) rune {
	const noInitial, noVowel, unusedFinal = 1, 2, 0x12
	initialCode := byte(code >> 10 & 31)
	vowelCode := byte(code >> 5 & 31)
	finalCode := byte(code & 31)
	initial := strings.IndexByte(johabInitials, initialCode)
	vowel := strings.IndexByte(johabVowels, vowelCode)
	final := strings.IndexByte(johabFinals, finalCode)
	if finalCode > unusedFinal {
		final--
	}
	switch {
	case final < 0 || finalCode == unusedFinal:
		return utf8.RuneError
	case initial >= 0 && vowel >= 0:
		return '가' + rune((initial*len(johabVowels)+vowel)*(len(loneFinals)+1)+final)
	case initial >= 0 && vowelCode == noVowel && final == 0:
		return loneInitials[initial]
	case initialCode == noInitial && vowel >= 0 && final == 0:
		return 'ㅏ' + rune(vowel)
	case initialCode == noInitial && vowelCode == noVowel && final > 0:
		return loneFinals[final-1]
	}
	return utf8.RuneError
}

// johabSymbol decodes a symbol or a hanja. Each first byte holds two rows of EUC-KR's table.
func johabSymbol(lead, trail byte) rune {
	const rowLength = 94
	var row, place byte
	switch {
	case lead >= 0xD9 && lead <= 0xDE:
		row = 0xA1 + 2*(lead-0xD9)
	case lead >= 0xE0 && lead <= 0xF9:
		row = 0xCA + 2*(lead-0xE0)
	default:
		return utf8.RuneError
	}
	switch {
	case trail >= 0x31 && trail <= 0x7E:
		place = trail - 0x31
	case trail >= 0x91 && trail <= 0xFE:
		place = trail - 0x43
	default:
		return utf8.RuneError
	}
	text, _ := korean.EUCKR.NewDecoder().Bytes([]byte{row + place/rowLength, 0xA1 + place%rowLength})
	r, _ := utf8.DecodeRune(text)
	return r
}
