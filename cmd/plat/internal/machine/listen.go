package machine

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/url"
	"strconv"
	"syscall"
)

// Listen opens the address in --listen. Its errors give an address that would do.
func Listen(address string) (*net.TCPListener, error) {
	listener, err := net.Listen("tcp", address)
	if err == nil {
		return listener.(*net.TCPListener), nil
	}
	if IsPort(address) {
		return nil, fmt.Errorf("--listen is %q, a port with no host; use --listen 127.0.0.1:%s for this machine alone, "+
			"or --listen :%[2]s for the network too", address, address)
	}
	if u, err := url.Parse(address); err == nil && u.Host != "" {
		return nil, fmt.Errorf("--listen is %q, a URL; use --listen %s, and --base-url for a proxy's public URL",
			address, withPort(u.Hostname(), u.Port()))
	}
	host, port, malformed := net.SplitHostPort(address)
	if malformed != nil || !IsPort(port) {
		return nil, fmt.Errorf("--listen is %q; it must be a host and a port up to 65535, "+
			"as in --listen 127.0.0.1:8080 or --listen [::1]:8080", address)
	}
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, fmt.Errorf("the address %s is already in use; stop the program that has it, "+
			"or choose another port, as in --listen %s", address, withPort(host, portAfter(port)))
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("this user may not listen on port %s; choose one above 1023, as in --listen %s",
			port, withPort(host, ""))
	}
	return nil, fmt.Errorf("%w; choose an address of this machine, as in --listen 127.0.0.1:%s", err, port)
}

// IsPort reports whether the text is a port's number.
func IsPort(text string) bool {
	_, err := strconv.ParseUint(text, 10, 16)
	return err == nil
}

func withPort(host, port string) string {
	if !IsPort(port) {
		port = "8080"
	}
	return net.JoinHostPort(host, port)
}

func portAfter(port string) string {
	number, _ := strconv.Atoi(port)
	return strconv.Itoa(number + 1)
}
