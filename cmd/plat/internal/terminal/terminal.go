// Package terminal prints for a person: lines that are safe whatever text they hold, and progress bars.
package terminal

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Say prints one line, and makes each string in it printable. There is nowhere to report a failure to print.
func Say(out io.Writer, format string, args ...any) {
	safe := make([]any, len(args))
	for i, arg := range args {
		safe[i] = arg
		if text, ok := arg.(string); ok {
			safe[i] = printable(text)
		}
	}
	_, _ = fmt.Fprintf(out, format+"\n", safe...)
}

// printable keeps text from a user, a file or a server from steering the terminal.
// It writes control characters, and bytes that are not UTF-8, as Go's escapes.
func printable(text string) string {
	var out strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		character := text[:size]
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || !utf8.ValidString(character) {
			character = strings.Trim(strconv.Quote(character), `"`)
		}
		out.WriteString(character)
		text = text[size:]
	}
	return out.String()
}

// PrintableLines is printable for several lines. It indents them, so that none can pass for another message.
func PrintableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = printable(line)
	}
	return strings.Join(lines, "\n  ")
}

// Shown is a path for an error's text, in quotes if it would be unclear without them.
func Shown(path string) string {
	if path == "" || strings.Contains(path, " ") || printable(path) != path {
		return strconv.Quote(path)
	}
	return path
}

// Counted gives "1 feature" or "2 features".
func Counted(features int) string {
	if features == 1 {
		return "1 feature"
	}
	return fmt.Sprint(features, " features")
}
