package cluster

import (
	"crypto/rand"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"

	"plat/features/internal/commit"
	"plat/features/internal/layer"
	"plat/internal/store/page"
)

// A message is one entry of the log; docs/format.md describes it.
//
//	version (1) | kind (1) | 1 if the body is an object (1) | id (26) | body
const (
	messageVersion = 1
	idBytes        = 26
	headerBytes    = 3 + idBytes
)

type kind byte

const (
	editsKind kind = 'e'
	taskKind  kind = 't'
	baseKind  kind = 'b'
)

// The log's topics. A message whose body is an object has one of its own, by which a trim finds it.
const (
	changeTopic = "change"
	baseTopic   = "base"
	objectTopic = "object."
)

type message struct {
	kind kind
	id   string
	// object names where the body is, or is empty.
	object string
	body   []byte
}

func newID() string { return rand.Text()[:idBytes] }

func (m *message) topic() string {
	switch {
	case m.kind == baseKind:
		return baseTopic
	case m.object != "":
		return objectTopic + m.object
	}
	return changeTopic
}

func (m *message) encode() []byte {
	data := append([]byte{messageVersion, byte(m.kind), 0}, m.id...)
	if m.object != "" {
		data[2] = 1
		return append(data, m.object...)
	}
	return append(data, m.body...)
}

func decodeMessage(data []byte) (message, error) {
	if len(data) > 0 && data[0] > messageVersion {
		return message{}, fmt.Errorf("the log has a message of version %d, and this Plat reads up to %d; upgrade it",
			data[0], messageVersion)
	}
	if len(data) < headerBytes {
		return message{}, errMalformed
	}
	m := message{kind: kind(data[1]), id: string(data[3:headerBytes]), body: data[headerBytes:]}
	if data[2] == 1 {
		m.object = string(m.body)
		m.body = nil
	}
	return m, nil
}

var errMalformed = errors.New("the log has a message that Plat did not write")

// A place is an entry's index and, in its low bits, how many of that entry's changes are done.
const (
	placeBits = 16
	// allDone stands for every change of an entry.
	allDone = 1<<placeBits - 1
)

func placeOf(index uint64, done int) uint64 { return index<<placeBits | uint64(done) }

// editHeader is a change but for its feature.
type editHeader struct {
	Op             commit.Operation `json:"op"`
	Collection     string           `json:"collection"`
	Creates        bool             `json:"creates,omitzero"`
	Unnamed        bool             `json:"unnamed,omitzero"`
	KeepGeometry   bool             `json:"keepGeometry,omitzero"`
	KeepProperties bool             `json:"keepProperties,omitzero"`
	KeepID         bool             `json:"keepId,omitzero"`
	Condition      commit.Condition `json:"condition,omitzero"`
	Settings       layer.Settings   `json:"settings,omitzero"`
}

// appendEdit appends two parts: the header, and a page with the feature.
func appendEdit(body []byte, c *commit.Change) []byte {
	header := editHeader{
		Op:             c.Op,
		Collection:     c.Collection,
		Creates:        c.Generation != 0,
		Unnamed:        c.Item.Vacant(),
		KeepGeometry:   c.KeepGeometry,
		KeepProperties: c.KeepProperties,
		KeepID:         c.KeepID,
		Condition:      c.Condition,
		Settings:       forJSON(c.Settings),
	}
	item := c.Item
	if header.Unnamed {
		item.ID = []byte("0") // A page keeps nothing of a row with no id.
	}
	text, _ := json.Marshal(header) // It has only text and flags.
	body = appendPart(body, text)
	return appendPart(body, page.Encode(nil, []page.Item{item}))
}

// forJSON keeps a list that is to be cleared from becoming null, which would leave it alone.
func forJSON(s layer.Settings) layer.Settings {
	if s.IndexedProperties != nil && *s.IndexedProperties == nil {
		s.IndexedProperties = &[]string{}
	}
	return s
}

func appendPart(body, part []byte) []byte {
	return append(binary.AppendUvarint(body, uint64(len(part))), part...)
}

func cutPart(body []byte) (part, rest []byte) {
	size, start := binary.Uvarint(body)
	if start <= 0 || size > uint64(len(body)-start) {
		return nil, nil
	}
	end := start + int(size)
	return body[start:end], body[end:]
}

// decodeEdits gives each change that may create its collection a generation of this node's.
func decodeEdits(body []byte, index uint64, newGeneration func() uint64) ([]commit.Change, error) {
	var changes []commit.Change
	for len(body) > 0 {
		var text, feature []byte
		text, body = cutPart(body)
		feature, body = cutPart(body)
		var header editHeader
		errHeader := json.Unmarshal(text, &header)
		p, errPage := page.Decode(feature)
		if errHeader != nil || errPage != nil {
			return nil, errMalformed
		}
		c := commit.Change{
			Op:             header.Op,
			Collection:     header.Collection,
			Item:           p.Record(0).Item(),
			KeepGeometry:   header.KeepGeometry,
			KeepProperties: header.KeepProperties,
			KeepID:         header.KeepID,
			Condition:      header.Condition,
			Settings:       header.Settings,
			Place:          placeOf(index, len(changes)+1),
		}
		if header.Unnamed {
			c.Item.ID = nil
		}
		if header.Creates {
			c.Generation = newGeneration()
		}
		changes = append(changes, c)
	}
	return changes, nil
}

// Task is a change that prepares a whole revision of a collection.
type Task struct {
	Op         TaskOp         `json:"op"`
	Collection string         `json:"collection"`
	Settings   layer.Settings `json:"settings,omitzero"`
	// Place is as for a [commit.Change].
	Place uint64 `json:"-"`
}

// TaskOp is what a task does.
type TaskOp string

// The tasks. The first two come with an intake.
const (
	Replace TaskOp = "replace"
	Append  TaskOp = "append"
	Reindex TaskOp = "reindex"
	Repack  TaskOp = "repack"
)
