package esrijson

import (
	"cmp"
	"fmt"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/internal/fault"
	"plat/internal/geometry/crs"
	"plat/internal/props"
)

// maxDateBytes bounds what is remembered of a set's fields.
const maxDateBytes = 256 << 10

// featureSet is what a set's own members say of its features. Jobs share it.
type featureSet struct {
	dimensions
	// features is the offset of their array, or 0.
	features int64
	crs      *crs.System
	// idField is the name of the object id's attribute, and dates has those of the dates.
	idField string
	dates   map[string]bool
	// dateBytes is the size of the names in dates.
	dateBytes int
	// transform is nil unless positions are quantised.
	transform *jsonfile.Transform
	cutShort  bool
}

// dimensions tell what follows x and y in a position.
type dimensions struct {
	hasZ, hasM bool
}

// readSet reads all but the features of the object that comes next.
func readSet(c *jsonfile.Cursor, in *chunk.Input) (*featureSet, error) {
	set := &featureSet{dates: map[string]bool{}}
	var reference props.Value
	for more := c.Enter('{'); more; more = c.More('{') {
		switch c.Name() {
		case "features":
			if c.Peek() == '[' {
				set.features = c.Offset()
			}
			c.Skip()
		case "spatialReference":
			reference = c.Member()
		case "fields":
			set.readFields(c, in.Decoded)
		case "objectIdFieldName", "objectIdField":
			set.idField = cmp.Or(jsonfile.NameToUTF8(text(c.Member()), in.Decoded), set.idField)
		case "hasZ":
			set.hasZ = jsonfile.IsTrue(c.Member())
		case "hasM":
			set.hasM = jsonfile.IsTrue(c.Member())
		case "transform":
			set.transform = c.Transform(true)
		case jsonfile.TransferLimit:
			set.cutShort = jsonfile.IsTrue(c.Member())
		case "error":
			if failure := c.Member(); failure.Type() == props.Object {
				c.Fail(serviceError(failure))
			}
		default:
			c.Skip()
		}
	}
	if c.Err != nil || in.SourceCRS != nil {
		return set, c.Err
	}
	var err error
	set.crs, err = ParseReference(reference, in.Warnings)
	return set, err
}

// text returns "" for anything but a string.
func text(value props.Value) string {
	if value.Type() != props.String {
		return ""
	}
	return string(value.Text())
}

func serviceError(failure props.Value) error {
	details := ""
	if list := props.Get(failure, "details"); len(list) > len(`[""]`) {
		details = fmt.Sprintf(" %.300s", list)
	}
	message := fmt.Sprintf("%.20s, %.300q%s", props.Get(failure, "code"), props.Get(failure, "message").Text(), details)
	return fault.Invalid("the file holds an ArcGIS service's error in place of features: %s; download it again",
		strings.ToValidUTF8(message, "?"))
}

func (set *featureSet) readFields(c *jsonfile.Cursor, decoded bool) {
	if c.Peek() != '[' {
		c.Skip()
		return
	}
	for more := c.Enter('['); more; more = c.More('[') {
		field := c.Member()
		name := jsonfile.NameToUTF8(text(props.Get(field, "name")), decoded)
		switch text(props.Get(field, "type")) {
		case "esriFieldTypeOID", "oid":
			set.idField = cmp.Or(set.idField, name)
		case "esriFieldTypeDate", "date":
			set.dates[name] = true
			set.dateBytes += len(name)
		}
		if set.dateBytes > maxDateBytes {
			c.Fail(fault.New(fault.ErrTooLarge, "the names of the date fields take over %d KB", maxDateBytes>>10))
		}
	}
}

// ParseReference returns the first of a spatial reference's spellings that is known, or nil if it has none.
func ParseReference(reference props.Value, warnings *chunk.Warnings) (*crs.System, error) {
	var firstErr error
	for _, name := range [...]string{"latestWkid", "wkid", "wkt", "wkt2"} {
		value := props.Get(reference, name)
		spelling := strings.TrimSuffix(string(value.Text()), ".0")
		// 0 and -1 stand for an unknown system.
		if value.Type() == props.Null || spelling == "" || spelling == "0" || spelling == "-1" {
			continue
		}
		system, err := chunk.ParseCRS(spelling, warnings)
		if err == nil {
			return system, nil
		}
		firstErr = cmp.Or(firstErr, err)
	}
	if firstErr != nil {
		return nil, fmt.Errorf(`the "spatialReference": %w`, firstErr)
	}
	if kind := reference.Type(); kind != props.Object && kind != props.Null {
		return nil, fault.Invalid(`the "spatialReference" must be an object, such as {"wkid":4326}; or set source-crs`)
	}
	return nil, nil
}
