package props

import "time"

// ParseTime reads an RFC 3339 date or timestamp. A timestamp may have a space
// for the T, and no seconds; without a zone it is in UTC.
func ParseTime(text []byte) (moment time.Time, dateOnly, ok bool) {
	if len(text) < len(time.DateOnly) || len(text) > 40 || text[4] != '-' || text[7] != '-' {
		return time.Time{}, false, false
	}
	if len(text) == len(time.DateOnly) {
		moment, err := time.Parse(time.DateOnly, string(text))
		return moment, true, err == nil
	}
	var buffer [40]byte
	normal := append(buffer[:0], text...)
	if normal[10] == ' ' || normal[10] == 't' {
		normal[10] = 'T'
	}
	if last := len(normal) - 1; normal[last] == 'z' {
		normal[last] = 'Z'
	}
	for _, layout := range timestampLayouts {
		if moment, err := time.Parse(layout, string(normal)); err == nil {
			return moment, false, true
		}
	}
	return time.Time{}, false, false
}

var timestampLayouts = [...]string{
	time.RFC3339,
	"2006-01-02T15:04:05",
	"2006-01-02T15:04:05Z0700",
	"2006-01-02T15:04:05Z07",
	"2006-01-02T15:04Z07:00",
	"2006-01-02T15:04",
}
