package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// say prints one line. There is nowhere to report a failure to print.
func say(out io.Writer, format string, args ...any) { _, _ = fmt.Fprintf(out, format+"\n", args...) }

// printable keeps text from a file or a server from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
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
		progressbar.OptionSetDescription(label),
		progressbar.OptionShowBytes(true),
		progressbar.OptionThrottle(60*time.Millisecond),
		progressbar.OptionClearOnFinish(),
		progressbar.OptionSetRenderBlankState(true))
	return io.TeeReader(in, bar), func() { _ = bar.Finish() }
}
