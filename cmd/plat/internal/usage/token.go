package usage

import (
	"fmt"
	"os"
	"strings"

	"plat/cmd/plat/internal/files"
	"plat/cmd/plat/internal/terminal"
)

// ReadToken returns the token in the file or, with no file, in the variable.
// No flag takes a token itself, since any user of the machine can see a command line.
func ReadToken(flag, file, variable string) (string, error) {
	token := os.Getenv(variable)
	if file == "" && token == "" {
		return "", nil
	}
	source := variable
	if file != "" {
		text, err := os.ReadFile(file)
		if err != nil {
			// The name is left out, as it may be the token, given by mistake.
			return "", fmt.Errorf("the file in --%s cannot be read: %w; name one that holds the token, "+
				"or put the token itself in %s", flag, files.Reason(err), variable)
		}
		token = strings.TrimPrefix(string(text), "\ufeff")
		source = terminal.Shown(file)
	}
	token = strings.TrimSpace(token)
	unprintable := func(r rune) bool { return r < ' ' || r > '~' }
	if token == "" || strings.ContainsFunc(token, unprintable) {
		return "", fmt.Errorf("%s must hold a token: one line of printable ASCII, such as `openssl rand -hex 32` gives",
			source)
	}
	return token, nil
}
