package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// binary is the program under test, so that tests can run it as real processes.
var binary string

func TestMain(m *testing.M) {
	flag.StringVar(&binary, "binary", "", "test this build of plat, not the working tree's")
	flag.Parse()
	if binary != "" {
		m.Run()
		return
	}
	dir, err := os.MkdirTemp("", "plat-test-")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	binary = filepath.Join(dir, "plat.exe")
	if out, err := exec.Command("go", "build", "-o", binary, ".").CombinedOutput(); err != nil { //nolint:noctx // TestMain has none.
		panic(fmt.Sprintf("%v: %s", err, out))
	}
	m.Run()
}
