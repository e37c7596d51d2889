package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/klauspost/compress/s2"

	"plat/features/internal/cluster/ledger"
	"plat/features/internal/commit"
	"plat/internal/fault"
)

// maxEdits bounds how many edits share a message.
const maxEdits = 256

func notDone(cause string) error {
	return fault.New(fault.ErrUnavailable, "the write has not taken effect, and will not: %s", cause)
}

const noMajority = "this node cannot reach a majority of those that keep the log"

var (
	errUnsure = fault.New(fault.ErrUnavailable,
		"the write may yet take effect: %s. Read the data before you repeat it", noMajority)
	errLogged = fault.New(fault.ErrUnavailable,
		"the write is in the log and may yet take effect, but this node cannot apply it now. "+
			"Read the data before you repeat it")
)

// writable fails at once if this node could not answer a write.
func (n *Node) writable() error {
	if stall := n.view.stall(); stall != "" {
		return notDone("this node takes none, since " + stall)
	}
	return nil
}

// Submit has every node apply a change, and returns its outcome here.
// An error of kind [fault.ErrUnavailable] says whether it may yet take effect.
func (n *Node) Submit(ctx context.Context, change commit.Change) (commit.Outcome, error) {
	if err := n.writable(); err != nil {
		return commit.Outcome{}, err
	}
	w := newWrite(appendEdit(nil, &change))
	if len(w.edit) > n.ledger().MaxBytes() {
		return n.submitAlone(ctx, editsKind, func(to io.Writer) error {
			_, err := to.Write(w.edit)
			return err
		})
	}
	select {
	case n.queue <- w:
		return n.await(ctx, w)
	default:
	}
	select {
	case n.queue <- w:
		return n.await(ctx, w)
	case <-time.After(writeTime):
		return commit.Outcome{}, notDone(noMajority)
	case <-ctx.Done():
		return commit.Outcome{}, ctx.Err()
	}
}

// Sync returns once the node has applied every write that any node had answered before the call.
func (n *Node) Sync(ctx context.Context) error {
	// No collection has the empty name, so this takes a turn in the log and is then refused.
	_, err := n.Submit(ctx, commit.Change{Op: commit.Drop})
	switch {
	case errors.Is(err, fault.ErrNotFound):
		return nil
	case errors.Is(err, errUnsure) || errors.Is(err, errLogged):
		return notDone(noMajority)
	}
	return err
}

// Perform is Submit for a task. ship, unless nil, writes its intake.
func (n *Node) Perform(ctx context.Context, task Task, ship func(io.Writer) error) (commit.Outcome, error) {
	if err := n.writable(); err != nil {
		return commit.Outcome{}, err
	}
	task.Settings = forJSON(task.Settings)
	return n.submitAlone(ctx, taskKind, func(to io.Writer) error {
		packed := s2.NewWriter(to)
		err := json.NewEncoder(packed).Encode(task)
		if err == nil && ship != nil {
			err = ship(packed)
		}
		return errors.Join(err, packed.Close())
	})
}

// submitAlone sends a message of one change, by way of the object store if it is large.
func (n *Node) submitAlone(ctx context.Context, k kind, fill func(io.Writer) error) (commit.Outcome, error) {
	b := n.newBody(n.ledger().MaxBytes())
	m := message{kind: k, id: newID()}
	err := fill(b)
	held, fits := b.InMemory()
	if err == nil && !fits {
		m.object, err = n.ledger().Upload(ctx, "", b.Reader())
		if err != nil && ctx.Err() == nil {
			err = notDone(fmt.Sprintf("%s (%v)", noMajority, err))
		}
	}
	if err != nil {
		b.close()
		return commit.Outcome{}, err
	}
	m.body = held
	w := newWrite(nil)
	writes := n.pending.add(m.id, []*write{w}, b)
	go n.send(context.WithoutCancel(ctx), &m, writes)
	return n.await(ctx, w)
}

// publishEdits sends one message at a time, with all the edits that came while the last was on its way.
func (n *Node) publishEdits(ctx context.Context) {
	var next *write
	for {
		if next == nil {
			select {
			case next = <-n.queue:
			case <-ctx.Done():
				return
			}
		}
		var batch []*write
		for room := n.ledger().MaxBytes(); next != nil && len(next.edit) <= room && len(batch) < maxEdits; {
			room -= len(next.edit)
			batch = append(batch, next)
			select {
			case next = <-n.queue:
			default:
				next = nil
			}
		}
		m := message{kind: editsKind, id: newID()}
		batch = n.pending.add(m.id, batch, nil)
		for _, w := range batch {
			m.body = append(m.body, w.edit...)
		}
		if len(batch) > 0 {
			n.send(ctx, &m, batch)
		}
	}
}

// send tries until the first of the writes gives up.
func (n *Node) send(ctx context.Context, m *message, writes []*write) {
	ctx, cancel := context.WithDeadline(ctx, writes[0].giveUp)
	defer cancel()
	data := m.encode()
	index, err := n.ledger().Append(ctx, m.topic(), m.id, data)
	if err == nil {
		n.inbox.put(ledger.Entry{Index: index, Data: data})
	}
	for _, w := range writes {
		w.sent <- err
	}
}

// await returns what became of a write. It waits past the write's time only while the node is applying the log.
func (n *Node) await(ctx context.Context, w *write) (commit.Outcome, error) {
	defer n.pending.withdraw(w)
	// The sender gives up first, and knows more.
	timer := time.NewTimer(time.Until(w.giveUp) + retryTime)
	defer timer.Stop()
	logged := false
	for {
		select {
		case result := <-w.applied:
			return result.Outcome, result.Err
		case err := <-w.sent:
			if errors.Is(err, ledger.ErrNotTaken) {
				return commit.Outcome{}, notDone(noMajority)
			}
			if err != nil {
				return commit.Outcome{}, errUnsure
			}
			logged = true
			continue
		case <-timer.C:
			if logged && n.view.isApplying() {
				timer.Reset(retryTime)
				continue
			}
		case <-ctx.Done():
		case <-n.stopped:
		}
		switch {
		case logged:
			return commit.Outcome{}, errLogged
		case n.pending.withdraw(w):
			return commit.Outcome{}, errUnsure
		}
		return commit.Outcome{}, notDone(noMajority)
	}
}
