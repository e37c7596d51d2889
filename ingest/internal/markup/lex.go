package markup

import "bytes"

type tokenKind uint8

const (
	// incomplete is a token whose end is not in the text.
	incomplete tokenKind = iota
	characters
	cdata
	startTag
	endTag
	// ignored is a comment or a processing instruction.
	ignored
	doctype
)

const (
	cdataStart = "<![CDATA["
	cdataEnd   = "]]>"
)

// lex finds the kind and the size of the token that text starts with. Characters end where the text does.
func lex(text []byte) (tokenKind, int) {
	if len(text) > 0 && text[0] != '<' {
		if end := bytes.IndexByte(text, '<'); end >= 0 {
			return characters, end
		}
		return characters, len(text)
	}
	switch {
	case len(text) < 2:
		return incomplete, 0
	case startsName(text[1]):
		return lexStartTag(text)
	case text[1] == '/':
		return through(text, len("</"), ">", endTag)
	case text[1] == '?':
		return through(text, len("<?"), "?>", ignored)
	case text[1] != '!':
		return characters, 1 // As in "a < b".
	case bytes.HasPrefix(text, []byte("<!--")):
		return through(text, len("<!--"), "-->", ignored)
	case bytes.HasPrefix(text, []byte(cdataStart)):
		return through(text, len(cdataStart), cdataEnd, cdata)
	}
	return lexDoctype(text)
}

// lexProse is lex within an element of that name, where any other tag is just text.
func lexProse(text, name []byte) (tokenKind, int) {
	if len(text) < 2 || text[0] != '<' {
		return lex(text)
	}
	if text[1] == '!' || text[1] == '?' {
		kind, size := lex(text)
		if kind == doctype {
			return characters, size
		}
		return kind, size
	}
	rest := bytes.TrimPrefix(text[1:], []byte("/"))
	if len(rest) <= len(name) && bytes.HasPrefix(name, rest) {
		return incomplete, 0
	}
	if bytes.HasPrefix(rest, name) && endsName(rest[len(name)]) {
		return lex(text)
	}
	return characters, 1
}

func through(text []byte, from int, end string, kind tokenKind) (tokenKind, int) {
	at := bytes.Index(text[from:], []byte(end))
	if at < 0 {
		return incomplete, 0
	}
	return kind, from + at + len(end)
}

func lexStartTag(text []byte) (tokenKind, int) {
	for at := 1; at < len(text); at++ {
		switch c := text[at]; c {
		case '>':
			return startTag, at + 1
		case '"', '\'':
			size := bytes.IndexByte(text[at+1:], c)
			if size < 0 {
				return incomplete, 0
			}
			at += size + 1
		}
	}
	return incomplete, 0
}

// lexDoctype passes over the declarations in its brackets, whose quotes and comments may hold anything.
func lexDoctype(text []byte) (tokenKind, int) {
	inBrackets := false
	for at := len("<!"); at < len(text); at++ {
		kind, size := ignored, 1
		switch c := text[at]; {
		case c == '>' && !inBrackets:
			return doctype, at + 1
		case c == '[' || c == ']':
			inBrackets = c == '['
		case c == '"' || c == '\'':
			kind, size = through(text[at:], 1, string(c), ignored)
		case bytes.HasPrefix(text[at:], []byte("<!--")):
			kind, size = through(text[at:], len("<!--"), "-->", ignored)
		}
		if kind == incomplete {
			break
		}
		at += size - 1
	}
	return incomplete, 0
}

// IsSpace reports whether c is white space in XML.
func IsSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

func startsName(c byte) bool { return (c|0x20)-'a' < 26 || c == '_' || c == ':' || c >= 0x80 }

func endsName(c byte) bool { return c <= ' ' || c == '>' || c == '/' || c == '=' }

// nameAt returns the name that text starts with.
func nameAt(text []byte) []byte {
	for i, c := range text {
		if endsName(c) {
			return text[:i]
		}
	}
	return text
}

// local drops a name's prefix. Files get their namespaces wrong too often for those to count.
func local(name []byte) []byte {
	for i := len(name) - 1; i >= 0; i-- {
		if name[i] == ':' {
			return name[i+1:]
		}
	}
	return name
}

// attribute returns the value, as it is written, of a tag's attribute. Its name's prefix and case do not count.
func attribute(tag []byte, wanted string) []byte {
	for {
		before, after, found := bytes.Cut(tag, []byte("="))
		after = bytes.TrimSpace(after)
		if !found || len(after) == 0 {
			return nil
		}
		before = bytes.TrimSpace(before)
		start := len(before)
		for start > 0 && !IsSpace(before[start-1]) {
			start--
		}
		var value []byte
		if after[0] == '"' || after[0] == '\'' {
			value, tag, _ = bytes.Cut(after[1:], after[:1])
		} else {
			value = nameAt(after)
			tag = after[len(value):]
		}
		if bytes.EqualFold(local(before[start:]), []byte(wanted)) {
			return value
		}
	}
}
