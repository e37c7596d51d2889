package charset

import (
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"
)

//go:generate python3 generate.py

// readOnly is an encoding that is known by a function, which decodes the character that text starts with.
// Its first byte is not ASCII. A size of 0 asks for more text.
type readOnly struct {
	transform.NopResetter
	decode func(text []byte) (r rune, size int)
}

// singleByte makes an encoding of one of upperHalves.
func singleByte(half string) *readOnly {
	characters := []rune(half)
	return &readOnly{decode: func(text []byte) (rune, int) { return characters[text[0]-utf8.RuneSelf], 1 }}
}

func (e *readOnly) NewDecoder() *encoding.Decoder { return &encoding.Decoder{Transformer: e} }

func (e *readOnly) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		r, size := rune(src[read]), 1
		if r >= utf8.RuneSelf {
			r, size = e.decode(src[read:])
		}
		if size == 0 && !atEOF {
			return written, read, transform.ErrShortSrc
		}
		if size == 0 {
			r, size = utf8.RuneError, 1
		}
		if written+utf8.RuneLen(r) > len(dst) {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}
