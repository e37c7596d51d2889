package jsonfile

import (
	"bytes"

	"plat/ingest/internal/chunk"
	"plat/internal/props"
)

// TransferLimit is the member by which an ArcGIS server says that it has more features than it sent.
const TransferLimit = "exceededTransferLimit"

// CutShort is the warning for that.
var CutShort = chunk.Kind{
	Name: "partial-download",
	Message: "The file says exceededTransferLimit: its server has more features than it sent. " +
		"Fetch the rest with resultOffset, and append them.",
}

// IsNothing reports whether a value is null, or a string that programs and people write for a missing number.
func IsNothing(value props.Value) bool {
	if value.Type() != props.String {
		return value.Type() == props.Null
	}
	text := bytes.TrimSpace(value.Text())
	if len(text) > len("not available") {
		return false
	}
	switch string(bytes.ToLower(text)) {
	case "", "-", "--", ".", "?", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nil", "null", "<null>", `\n`,
		"none", "undefined", "unknown", "missing", "no data", "not available":
		return true
	}
	return false
}

// IsTrue reports whether a value is true, in quotes or not.
func IsTrue(value props.Value) bool { return string(value.Text()) == "true" }
