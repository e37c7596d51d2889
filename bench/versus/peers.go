package main

import (
	"bufio"
	_ "embed"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"plat/bench/versus/internal/dataset"
	"plat/bench/versus/internal/must"
)

//go:embed peers.py
var peersScript string

// peers is a Python process that holds a set in faiss and in SciPy. peers.py describes what the two say.
type peers struct {
	process  *exec.Cmd
	requests io.WriteCloser
	answers  *json.Decoder
	file     string
}

func (c *contest) startPeers(s *vectorSet) *peers {
	p := &peers{file: filepath.Join(c.scratch, "vectors.f32")}
	dataset.WriteFile(p.file, func(out *bufio.Writer) {
		for _, vector := range s.vectors {
			must.Succeed(binary.Write(out, binary.NativeEndian, float32s(vector)))
		}
	})
	task := must.Get(json.Marshal(map[string]any{
		"path": p.file, "dimensions": s.dimensions(), "rows": s.queries, "k": neighbours, "turn": leastTurn.Seconds(),
	}))
	p.process = exec.CommandContext(c.ctx, c.python, "-c", peersScript, string(task))
	p.process.Stderr = os.Stderr
	p.requests = must.Get(p.process.StdinPipe())
	p.answers = json.NewDecoder(must.Get(p.process.StdoutPipe()))
	must.Succeed(p.process.Start())
	return p
}

func (p *peers) stop() {
	_ = p.requests.Close()
	_ = p.process.Wait()
	removeFile(p.file)
}

func (p *peers) ask(request string, answer any) {
	_, err := fmt.Fprintln(p.requests, request)
	if err == nil {
		err = p.answers.Decode(answer)
	}
	if err != nil {
		panic(fmt.Sprintf("%s gave no answer (%v); on Debian: apt-get install python3-faiss python3-scipy",
			p.process.Path, err))
	}
}

// tuning is a peer's quickest setup, and its answers to the queries.
type tuning struct {
	Setup     string
	Distances [][]float64
}

func (p *peers) tune(name string) (t tuning) {
	p.ask("tune "+name, &t)
	return t
}

// turn returns a measurement of the mean time of a query to a peer that has been tuned.
func (p *peers) turn(name string) func() time.Duration {
	return func() time.Duration {
		var seconds float64
		p.ask("turn "+name, &seconds)
		return time.Duration(seconds * float64(time.Second))
	}
}
