package terminal

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// WithProgress shows a bar on a terminal while in is read. A size of -1 is unknown.
func WithProgress(in io.Reader, label string, size int64) (_ io.Reader, done func()) {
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
