package main

import (
	"fmt"
	"os"
	"strings"
)

// readToken returns the token in the file or, with no file, in the variable.
// No flag takes a token itself, since any user of the machine can see a command line.
func readToken(file, variable string) (string, error) {
	token, source := os.Getenv(variable), variable
	if file != "" {
		text, err := os.ReadFile(file)
		if err != nil {
			return "", fmt.Errorf("reading the token: %w", err)
		}
		token, source = strings.TrimPrefix(string(text), "\ufeff"), file
	} else if token == "" {
		return "", nil
	}
	if token = strings.TrimSpace(token); token == "" || strings.ContainsFunc(token, func(r rune) bool { return r < ' ' || r > '~' }) {
		return "", fmt.Errorf("%s must hold a token: one line of printable ASCII, such as `openssl rand -hex 32` gives", source)
	}
	return token, nil
}
