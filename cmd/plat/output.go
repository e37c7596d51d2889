package main

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// say prints one line, and makes each string in it printable. There is nowhere to report a failure to print.
func say(out io.Writer, format string, args ...any) {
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

// printableLines is printable for a text of several lines. It indents them, so that none can pass for another message.
func printableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = printable(line)
	}
	return strings.Join(lines, "\n  ")
}

// shown is a path for an error's text, in quotes if it would be unclear without them.
func shown(path string) string {
	if path == "" || strings.Contains(path, " ") || printable(path) != path {
		return strconv.Quote(path)
	}
	return path
}

// counted gives "1 feature" or "2 features".
func counted(features int) string {
	if features == 1 {
		return "1 feature"
	}
	return fmt.Sprint(features, " features")
}

// withProgress shows a bar on a terminal while in is read. A size of -1 is unknown.
func withProgress(in io.Reader, label string, size int64) (_ io.Reader, done func()) {
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return in, func() {}
	}
	if size >= 0 {
		// The bar stays up, just short of full, while what was sent is being stored.
		size += size/100 + 4096
	}
	bar := progressbar.NewOptions64(size,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetDescription(printable(label)),
		progressbar.OptionShowBytes(true),
		progressbar.OptionThrottle(60*time.Millisecond),
		progressbar.OptionClearOnFinish(),
		progressbar.OptionSetRenderBlankState(true))
	return io.TeeReader(in, bar), func() { _ = bar.Finish() }
}
