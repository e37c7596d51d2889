package chunk

import (
	"bytes"
	"strconv"

	"plat/features"
	"plat/internal/props"
)

// ParseID is [features.ID.UnmarshalJSON] for a value that has been scanned and is
// in UTF-8. The usual ones need no second check.
func ParseID(value props.Value) (id features.ID, err error) {
	switch value.Type() {
	case props.String:
		if bytes.IndexByte(value, '\\') < 0 {
			return features.StringID(string(value.Text())), nil
		}
	case props.Integer:
		// Zero may be written -0, which an id keeps.
		if n, err := strconv.ParseInt(string(value), 10, 64); err == nil && n != 0 {
			return features.IntID(n), nil
		}
	default:
	}
	err = id.UnmarshalJSON(value)
	return id, err
}
