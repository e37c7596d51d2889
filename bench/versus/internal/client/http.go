package client

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httputil"
	"strconv"

	"plat/bench/versus/internal/must"
)

// EncodeRequest returns a request as it is sent.
func EncodeRequest(method, path string, body []byte) []byte {
	const format = "%s %s HTTP/1.1\r\nHost: localhost\r\nAccept-Encoding: gzip\r\nContent-Length: %d\r\n\r\n%s"
	return fmt.Appendf(nil, format, method, path, len(body), body)
}

// Sessions returns connections that send the nth request. They bypass http.Client,
// whose goroutines would take as much of the machine as the server does.
// cache, unless empty, is the Plat-Cache header that each answer must have.
func Sessions(address string, request func(n int) []byte, cache string) Connector {
	return func() Session {
		conn := must.Get(Dial(context.Background(), "tcp", address))
		in := bufio.NewReaderSize(conn, 256<<10)
		return Session{Close: func() { _ = conn.Close() }, Do: func(n int) error {
			if _, err := conn.Write(request(n)); err != nil {
				return err
			}
			if err := skipAnswer(in, cache); err != nil {
				return fmt.Errorf("%.80q: %w", request(n), err)
			}
			return nil
		}}
	}
}

// skipAnswer reads a whole answer and decodes no more of it than pgx does of a row.
func skipAnswer(in *bufio.Reader, cache string) error {
	line, err := in.ReadSlice('\n')
	if !bytes.HasPrefix(line, []byte("HTTP/1.1 2")) {
		return fmt.Errorf("the answer starts with %q (%w)", line, err)
	}
	length := 0
	chunked := false
	asExpected := cache == ""
	for len(line) > len("\r\n") {
		line, err = in.ReadSlice('\n')
		if err != nil {
			return err
		}
		name, value, _ := bytes.Cut(bytes.TrimSpace(line), []byte(": "))
		switch string(name) {
		case "Content-Length":
			length, err = strconv.Atoi(string(value))
			if err != nil {
				return err
			}
		case "Transfer-Encoding":
			chunked = true
		case "Plat-Cache":
			asExpected = asExpected || string(value) == cache
		}
	}
	if !asExpected {
		return fmt.Errorf("the tile is not a %s", cache)
	}
	if chunked {
		if _, err := io.Copy(io.Discard, httputil.NewChunkedReader(in)); err != nil {
			return err
		}
		length = len("\r\n")
	}
	_, err = in.Discard(length)
	return err
}

// Gets returns connections that fetch the paths in turn.
func Gets(address string, paths []string, cache string) Connector {
	requests := make([][]byte, len(paths))
	for i, path := range paths {
		requests[i] = EncodeRequest(http.MethodGet, path, nil)
	}
	return Sessions(address, func(n int) []byte { return requests[n%len(requests)] }, cache)
}
