package jsonfile

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
	"plat/internal/fault"
	"plat/internal/jsonscan"
)

const encodingAdvice = ". The text is not UTF-8, and a backslash in it may be half of a character; " +
	"set encoding, such as encoding=shift_jis, gbk or big5"

// Located returns a scanner's error with its place in a file, where the scanner's text is at base.
func Located(scanner *jsonscan.Scanner, base int64) error {
	const nearBytes = 4 << 10
	end := min(scanner.Err.Offset+1, len(scanner.Text))
	advice := ""
	if hasLegacyBackslash(scanner.Text[max(end-nearBytes, 0):end]) {
		advice = encodingAdvice
	}
	return fmt.Errorf("%s (at byte %d)%s", scanner.Err.Message, base+int64(scanner.Err.Offset), advice)
}

// hasLegacyBackslash reports whether a text has what East Asian encodings do to JSON:
// the second byte of some of their characters is that of a backslash.
func hasLegacyBackslash(text []byte) bool {
	for {
		at := bytes.IndexByte(text, '\\')
		if at < 0 {
			return false
		}
		if endsInLegacyText(text[:at]) {
			return true
		}
		text = text[at+1:]
	}
}

// endsInLegacyText reports whether the last byte is not ASCII, and the last few are not UTF-8.
func endsInLegacyText(text []byte) bool {
	if len(text) == 0 || text[len(text)-1] < utf8.RuneSelf {
		return false
	}
	const few = 32
	tail := text[max(len(text)-few, 0):]
	for cut := 1; cut < utf8.UTFMax && len(tail) > 1 && !utf8.RuneStart(tail[0]); cut++ {
		tail = tail[1:]
	}
	return !utf8.Valid(tail)
}

// Recoder brings the parts of a feature to UTF-8.
type Recoder struct {
	// Decoded is set if the encoding is known, so that text which is not UTF-8 is damaged rather than legacy.
	Decoded bool

	warning *chunk.Kind
	// foreign is set if the text can be neither UTF-8 nor Windows-1252.
	foreign bool
}

// Reset forgets the last feature.
func (r *Recoder) Reset() {
	r.warning = nil
	r.foreign = false
}

// ToUTF8 can work on parsed JSON, whose own characters are the same in Windows-1252.
func (r *Recoder) ToUTF8(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	var evidence charset.Evidence
	evidence.Add(text)
	source, warning := evidence.Verdict(r.Decoded)
	r.warning = warning
	if warning == &charset.Assumed && !isWestern(text) {
		r.foreign = true
	}
	text, _ = source.NewDecoder().Decode(text)
	return text
}

// NameToUTF8 brings a name to the form that it has among a feature's properties, or that a user would type.
func NameToUTF8(name string, decoded bool) string {
	r := Recoder{Decoded: decoded}
	return string(r.ToUTF8([]byte(name)))
}

// report warns of what was assumed about the present feature's text, or fails the file and reports false.
func (r *Recoder) report(batch *chunk.Batch) bool {
	if r.foreign {
		// To skip the feature would leave those misread whose text gives no sign.
		batch.Err = fault.Invalid("%s: the text is not UTF-8, and makes no sense as Windows-1252; "+
			"set encoding, such as encoding=shift_jis, gbk or 1251", batch.Place)
		return false
	}
	if r.warning != nil {
		batch.Warn(*r.warning)
	}
	return true
}

// isWestern reports whether a text could be Windows-1252. Its languages put an accent on a few letters
// of a word, while other scripts make whole words of such bytes, or use bytes that it seldom or never does.
func isWestern(text []byte) bool {
	const (
		unassigned = "\x81\x8d\x8f\x90\x9d"
		rare       = "\x82\x83\x88\x98"
		longestRun = 3
	)
	var run, rarities int
	var last byte
	for _, c := range text {
		switch {
		case c < utf8.RuneSelf || c == 0xA0:
			run = 0
		case strings.IndexByte(unassigned, c) >= 0:
			return false
		case strings.IndexByte(rare, c) >= 0:
			rarities++
			run++
		case c != last:
			run++
		}
		if run > longestRun || rarities > 1 {
			return false
		}
		last = c
	}
	return true
}
