package files

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/terminal"
)

// Deliver sends an answer to standard output for "-", into a device or pipe, or else to a file.
func Deliver(cmd *cobra.Command, answer io.Reader, output string) error {
	if output == "-" {
		_, err := io.Copy(cmd.OutOrStdout(), answer)
		return err
	}
	old, absent := os.Stat(output)
	if absent == nil && !old.Mode().IsRegular() {
		stream, err := os.OpenFile(output, os.O_WRONLY, 0)
		if err != nil {
			return notWritten(output, err)
		}
		_, err = io.Copy(stream, answer)
		return errors.Join(err, stream.Close())
	}
	body, done := terminal.WithProgress(answer, filepath.Base(output), -1)
	size, err := save(output, body)
	done()
	if err != nil {
		return notWritten(output, err)
	}
	if absent != nil {
		terminal.Say(cmd.OutOrStdout(), "wrote %s (%d bytes)", output, size)
	} else {
		terminal.Say(cmd.OutOrStdout(), "wrote %s (%d bytes), in place of the file that was there", output, size)
	}
	return nil
}

// save writes under a temporary name first, so that a failure leaves no half of a file.
func save(path string, content io.Reader) (size int64, err error) {
	// The rename would replace a link, and leave its file stale.
	if linked, err := filepath.EvalSymlinks(path); err == nil {
		path = linked
	}
	partial := fmt.Sprintf("%s.%d.partial", path, os.Getpid())
	file, err := os.Create(partial)
	if err != nil {
		return 0, err
	}
	defer func() { _ = os.Remove(partial) }()
	if old, err := os.Stat(path); err == nil {
		_ = file.Chmod(old.Mode().Perm()) // A private file stays so, where the file system has modes.
	}
	size, err = io.Copy(file, content)
	err = errors.Join(err, file.Sync(), file.Close())
	if err != nil {
		return 0, err
	}
	return size, os.Rename(partial, path)
}
