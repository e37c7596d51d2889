package cluster

import (
	"sync"
	"time"

	"plat/features/internal/commit"
)

// write is one change on its way from a writer to the log and back.
type write struct {
	// edit is the change as a message has it. It is nil for one that goes in a message of its own.
	edit []byte
	// giveUp is when to stop waiting for a majority.
	giveUp time.Time
	// sent gets the outcome of the append, and applied that of the change.
	sent    chan error
	applied chan commit.Result

	// The rest is guarded by pendingWrites. id is that of the write's message, once it is in one.
	id        string
	withdrawn bool
}

func newWrite(edit []byte) *write {
	return &write{
		edit:    edit,
		giveUp:  time.Now().Add(writeTime),
		sent:    make(chan error, 1),
		applied: make(chan commit.Result, 1),
	}
}

// pendingWrites has this node's messages that it has not yet applied.
type pendingWrites struct {
	mu       sync.Mutex
	messages map[string]*pendingMessage
}

type pendingMessage struct {
	writes []*write
	// waiting counts the writes that have not been withdrawn.
	waiting int
	// body, unless nil, spares the node a download of its own object.
	body *body
}

// add returns those of the writes that are still wanted, which must then be sent under the id.
func (p *pendingWrites) add(id string, writes []*write, own *body) []*write {
	p.mu.Lock()
	defer p.mu.Unlock()
	m := &pendingMessage{body: own}
	for _, w := range writes {
		if !w.withdrawn {
			w.id = id
			m.writes = append(m.writes, w)
		}
	}
	m.waiting = len(m.writes)
	if p.messages == nil {
		p.messages = map[string]*pendingMessage{}
	}
	if m.waiting > 0 {
		p.messages[id] = m
	}
	return m.writes
}

// withdraw ends the wait for a write, and reports whether it had been put in a message.
func (p *pendingWrites) withdraw(w *write) (sent bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	waited := !w.withdrawn
	w.withdrawn = true
	if m := p.messages[w.id]; m != nil && waited {
		m.waiting--
		if m.waiting == 0 {
			delete(p.messages, w.id)
		}
		if m.body != nil {
			m.body.close()
		}
	}
	return w.id != ""
}

// takeBody returns this node's copy of a message's body, which the caller must close, or nil.
func (p *pendingWrites) takeBody(id string) *body {
	p.mu.Lock()
	defer p.mu.Unlock()
	m := p.messages[id]
	if m == nil {
		return nil
	}
	own := m.body
	m.body = nil
	return own
}

// answer gives the result of a message's nth change to its writer, if that is here.
func (p *pendingWrites) answer(id string, n int, result commit.Result) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if m := p.messages[id]; m != nil {
		select {
		case m.writes[n].applied <- result:
		default:
		}
	}
}
