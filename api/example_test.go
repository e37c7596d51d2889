package api_test

import (
	"fmt"
	"log"
	"net/http/httptest"
	"os"

	"plat/api"
	"plat/features"
)

func Example() {
	dir, _ := os.MkdirTemp("", "example")
	defer func() { _ = os.RemoveAll(dir) }()
	db, err := features.Open(dir, features.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	server, err := api.New(db, api.Options{ReadOnly: true})
	if err != nil {
		log.Fatal(err)
	}
	defer server.Close()

	// A Server is an http.Handler; give it to an http.Server to listen.
	answer := httptest.NewRecorder()
	server.ServeHTTP(answer, httptest.NewRequest("GET", "/readyz", nil))
	fmt.Print(answer.Body)
	// Output: {"status":"ok"}
}
