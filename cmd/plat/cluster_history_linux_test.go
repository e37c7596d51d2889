package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/anishathalye/porcupine"
)

// register is one feature's properties. A put sets A, and a patch B. The zero value is no feature.
type register struct{ A, B int }

type request struct {
	id, verb string
	value    int
	// expected is what a conditional put asks the feature to be.
	expected register
}

// result has status 0 if the request may or may not have taken effect.
type result struct {
	status int
	read   register
}

// registers is what Plat promises of each feature. A write of unknown
// outcome never returns, so it can be placed after all others, as if it had no effect.
var registers = porcupine.Model{
	Init: func() any { return register{} },
	Step: func(state, input, output any) (bool, any) {
		now, in, out := state.(register), input.(request), output.(result)
		exists := now != register{}
		next, status := now, http.StatusNoContent
		switch {
		case in.verb == "swap" && now != in.expected:
			status = http.StatusPreconditionFailed
		case in.verb == "put" && !exists:
			next, status = register{A: in.value}, http.StatusCreated
		case !exists:
			status = http.StatusNotFound
		case in.verb == "get":
			return out.status == http.StatusOK && out.read == now, now
		case in.verb == "patch":
			next.B = in.value
		case in.verb == "delete":
			next = register{}
		default:
			next = register{A: in.value}
		}
		return out.status == 0 || out.status == status, next
	},
	Partition: func(history []porcupine.Operation) [][]porcupine.Operation {
		byID := map[string][]porcupine.Operation{}
		for _, op := range history {
			id := op.Input.(request).id
			byID[id] = append(byID[id], op)
		}
		return slices.Collect(maps.Values(byID))
	},
}

// history records what clients asked of a collection named h, and were told.
type history struct {
	started time.Time

	mu         sync.Mutex
	operations []porcupine.Operation
	// seen is the highest Plat-Sequence of any answer. A read that names it is linearizable too.
	seen            uint64
	values          int
	unsure, refused int
}

// do returns the ETag of a read.
func (h *history) do(n *node, in request, etag string) (register, string) {
	h.mu.Lock()
	h.values++
	in.value = h.values
	after := h.seen
	// The time is taken with that number, or a write could end between the two, unknown to a read that follows it.
	op := porcupine.Operation{Input: in, Call: int64(time.Since(h.started))}
	h.mu.Unlock()
	path := "/collections/h/items/" + in.id
	body := fmt.Sprintf(`{"type":"Feature","geometry":{"type":"Point","coordinates":[1,%d]},"properties":{"A":%d}}`,
		in.value%40, in.value)
	var r reply
	switch in.verb {
	case "get":
		r = n.send("GET", fmt.Sprint(path, "?after=", after), "")
	case "put":
		r = n.send("PUT", path, body)
	case "swap":
		r = n.send("PUT", path, body, "If-Match", etag)
	case "patch":
		r = n.send("PATCH", path, fmt.Sprintf(`{"properties":{"B":%d}}`, in.value))
	case "delete":
		r = n.send("DELETE", path, "")
	}
	var feature struct{ Properties register }
	_ = json.Unmarshal([]byte(r.body), &feature) // Only a read has one.
	out := result{status: r.status, read: feature.Properties}
	sequence, _ := strconv.ParseUint(r.header.Get("Plat-Sequence"), 10, 64)

	h.mu.Lock()
	defer h.mu.Unlock()
	h.seen = max(h.seen, sequence)
	op.Return = int64(time.Since(h.started))
	failed := r.status == 0 || r.status >= http.StatusInternalServerError
	switch {
	case failed && (in.verb == "get" || errors.Is(r.err, syscall.ECONNREFUSED)):
		return register{}, ""
	case failed && strings.Contains(r.body, "has not taken effect"):
		h.refused++ // If it has, a read will show a value that nobody wrote.
		return register{}, ""
	case failed:
		h.unsure++
		out.status = 0
		op.Return = math.MaxInt64
	}
	op.Output = out
	h.operations = append(h.operations, op)
	return out.read, r.header.Get("ETag")
}

// client works through any node until stop is closed. The ids move on, so that few writes of each stay unsure.
func (h *history) client(nodes []*node, rng *rand.Rand, stop <-chan struct{}) {
	for {
		select {
		case <-stop:
			return
		case <-time.After(time.Duration(rng.IntN(40)) * time.Millisecond):
		}
		anyNode := func() *node { return nodes[rng.IntN(len(nodes))] }
		h.mu.Lock()
		id := fmt.Sprint("k", len(h.operations)/300, "-", rng.IntN(3))
		h.mu.Unlock()
		verb := []string{"get", "get", "put", "put", "patch", "delete"}[rng.IntN(6)]
		read, etag := h.do(anyNode(), request{id: id, verb: verb}, "")
		if read != (register{}) {
			h.do(anyNode(), request{id: id, verb: "swap", expected: read}, etag)
		}
	}
}

// readAll reads each feature once more, so that a lost write shows.
func (h *history) readAll(n *node) {
	for _, ops := range registers.Partition(h.operations) {
		h.do(n, request{id: ops[0].Input.(request).id, verb: "get"}, "")
	}
}

func (h *history) check() porcupine.CheckResult {
	return porcupine.CheckOperationsTimeout(registers, h.operations, 5*time.Minute)
}

// evidence lists the operations on each feature whose history is illegal.
func (h *history) evidence() string {
	var text strings.Builder
	for _, ops := range registers.Partition(h.operations) {
		if porcupine.CheckOperationsTimeout(registers, ops, time.Minute) != porcupine.Illegal {
			continue
		}
		for _, op := range ops {
			fmt.Fprintf(&text, "%v to %v: %+v %+v\n", time.Duration(op.Call), time.Duration(op.Return), op.Input, op.Output)
		}
	}
	return text.String()
}
