package jsonfile

import "plat/internal/jsonscan"

// Skip passes a value of any size, by its brackets and quotes alone.
func (c *Cursor) Skip() {
	switch c.Peek() {
	case '"':
		c.at++
		c.leaveString()
	case '{', '[':
		c.at++
		c.Leave()
	case ',', ':', '}', ']', 0:
		c.Unexpected("a value")
	default:
		c.skipWord()
	}
}

// nesting is how each byte changes the depth. A quote has a value of its own.
var nesting = [256]int8{'{': 1, '[': 1, '}': -1, ']': -1, '"': quote}

const quote = 2

// Leave passes the rest of the array or object that has been entered.
func (c *Cursor) Leave() {
	depth := 1
	for c.Err == nil && (c.at < len(c.buffer) || c.fill()) {
		var passed int
		passed, depth = passBrackets(c.buffer[c.at:], depth)
		c.at += passed
		if depth == 0 {
			return
		}
		if c.at < len(c.buffer) {
			c.at++
			c.leaveString()
		}
	}
	c.Unexpected("a closing bracket")
}

// passBrackets stops at a quote, or after the bracket that brings the depth to 0.
func passBrackets(text []byte, depth int) (passed, depthThen int) {
	for i, next := range text {
		change := nesting[next]
		if change == quote {
			return i, depth
		}
		depth += int(change)
		if depth == 0 {
			return i + 1, 0
		}
	}
	return len(text), depth
}

func (c *Cursor) leaveString() {
	for c.at < len(c.buffer) || c.fill() {
		c.at = jsonscan.PlainEnd(c.buffer, c.at)
		if c.at == len(c.buffer) {
			continue
		}
		mark := c.buffer[c.at]
		c.at++
		switch mark {
		case '"':
			return
		case '\\':
			c.legacy = c.legacy || endsInLegacyText(c.buffer[:c.at-1])
			if c.at < len(c.buffer) || c.fill() {
				c.at++
			}
		}
	}
	c.Unexpected("a closing quote")
}

func (c *Cursor) skipWord() {
	for c.at < len(c.buffer) || c.fill() {
		next := c.buffer[c.at]
		if nesting[next] != 0 || next == ',' || next == ' ' || next == '\n' || next == '\r' || next == '\t' {
			return
		}
		c.at++
	}
}
