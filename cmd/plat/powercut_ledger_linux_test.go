package main

import (
	"fmt"
	"maps"
	"slices"
	"sync"
)

// state is a collection's tags by id, or nil if there is no such collection. It never changes.
type state map[string]int

func (s state) equal(other state) bool { return (s == nil) == (other == nil) && maps.Equal(s, other) }

func (s state) String() string {
	if s == nil {
		return "absent"
	}
	return fmt.Sprintf("%d features with tags up to %d", len(s), slices.Max(slices.AppendSeq([]int{0}, maps.Values(s))))
}

// world is all the collections, by name.
type world map[string]state

// promises is what a folder may hold after a power cut.
type promises struct {
	// possible has each collection's last acknowledged state, and then those asked for since.
	possible map[string][]state
	// instead, unless nil, may have taken the place of everything.
	instead world
}

func (p promises) keptBy(found world) error {
	if p.instead != nil && maps.EqualFunc(found, p.instead, state.equal) {
		return nil
	}
	for name := range found {
		if p.possible[name] == nil {
			return fmt.Errorf("%s should not be there", name)
		}
	}
	for name, states := range p.possible {
		if !slices.ContainsFunc(states, found[name].equal) {
			return fmt.Errorf("%s is %v, and should be one of %q", name, found[name], states)
		}
	}
	return nil
}

// ledger keeps the promises as writes are asked for and acknowledged. Each collection has one writer.
type ledger struct {
	mu  sync.Mutex
	now promises
}

// during returns the promises that hold while look runs. No write is asked for meanwhile.
func (l *ledger) during(look func()) promises {
	l.mu.Lock()
	defer l.mu.Unlock()
	look()
	return promises{possible: maps.Clone(l.now.possible), instead: l.now.instead}
}

func (l *ledger) ask(name string, next state) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.now.possible[name] == nil {
		l.now.possible[name] = []state{nil}
	}
	l.now.possible[name] = append(l.now.possible[name], next)
}

func (l *ledger) acknowledge(name string, next state) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.now.possible[name] = []state{next}
}

func (l *ledger) askWorld(next world) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.now.instead = next
}

func (l *ledger) acknowledgeWorld(next world) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.now = promises{possible: map[string][]state{}}
	for name, s := range next {
		l.now.possible[name] = []state{s}
	}
}
