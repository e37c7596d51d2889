package layer

import (
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"plat/internal/props"
	"plat/internal/store/page"
)

// ID is a feature's id as JSON: a number as it was written, or a string in its one shortest spelling.
type ID string

// idText is an id's JSON in either of the forms that it comes in: an ID, or a page's bytes.
type idText interface{ ~string | ~[]byte }

// IntID returns an integer id.
func IntID(n int64) ID { return ID(strconv.FormatInt(n, 10)) }

// String returns the id as it stands in a URL, before escaping.
func (id ID) String() string {
	if strings.Contains(string(id), `\`) {
		return string(props.Value(id).Text())
	}
	return string(idKey(id))
}

// idKey is what two ids of the same feature, such as 7 and "7", have in common.
func idKey[Text idText](json Text) Text {
	if len(json) > 0 && json[0] == '"' {
		return json[1 : len(json)-1]
	}
	return json
}

// SameID reports whether two ids name the same feature.
func SameID[A, B idText](a A, b B) bool { return string(idKey(a)) == string(idKey(b)) }

// HashID hashes an id's JSON. It is part of the stored format, and never 0.
func HashID[Text idText](json Text) uint32 {
	hash := xxhash.Sum64([]byte(idKey(json)))
	return max(uint32(hash>>32), 1)
}

// TrackedIDs bounds the integer ids that new ones are counted on from. Leaving
// out huge ones, such as hashes, keeps assigned ids safe in JavaScript.
const TrackedIDs = 1 << 52

// HighestID returns last, or the id if that is a higher tracked integer.
func HighestID(last int64, json []byte) int64 {
	key := idKey(json)
	if len(key) == 0 || len(key) > 16 || key[0] < '1' || key[0] > '9' {
		return last
	}
	n, err := strconv.ParseInt(string(key), 10, 64)
	if err != nil || n >= TrackedIDs {
		return last
	}
	return max(last, n)
}

// nextID returns the first free integer after last. Below TrackedIDs all are free.
func nextID(last int64, taken func(ID) bool) int64 {
	next := last + 1
	for next >= TrackedIDs && taken(IntID(next)) {
		next++
	}
	return next
}

// Version depends on a feature's content alone, so it is the same on every copy of the data.
func Version(item page.Item) string { return strconv.FormatUint(item.Hash(), 36) }
