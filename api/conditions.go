package api

import (
	"net/http"
	"slices"
	"strings"

	"plat/features"
	"plat/internal/fault"
)

// entityTags returns the tags in a header such as If-Match, without their quotes.
func (c *call) entityTags(header string) (tags []string) {
	for _, line := range c.Request.Header[header] {
		for tag := range strings.SplitSeq(line, ",") {
			// A proxy that compresses an answer marks its tag as weak; the version is the same.
			tags = append(tags, strings.Trim(strings.TrimPrefix(strings.TrimSpace(tag), "W/"), `"`))
		}
	}
	return tags
}

// notModified sets the ETag, and answers 304 if the client has that version.
func (c *call) notModified(version string) bool {
	c.Writer.Header()["Etag"] = []string{`"` + version + `"`}
	if tags := c.entityTags("If-None-Match"); slices.Contains(tags, version) || slices.Contains(tags, "*") {
		c.Status(http.StatusNotModified)
		return true
	}
	return false
}

// condition is what the headers ask of a write of one feature.
func (c *call) condition() (features.Condition, error) {
	excluded := c.entityTags("If-None-Match")
	condition := features.Condition{Versions: c.entityTags("If-Match"), Absent: slices.Contains(excluded, "*")}
	if len(excluded) > 0 && !condition.Absent {
		return condition, fault.Invalid("on a write, If-None-Match can only be *; to require a version, use If-Match")
	}
	if slices.Contains(condition.Versions, "*") {
		condition.Versions, condition.Exists = nil, true
	}
	return condition, nil
}

// refuseCondition is for a write to a whole collection, which has no version to test.
// To ignore the header would overwrite what the client meant to protect.
func (c *call) refuseCondition() error {
	if c.GetHeader("If-Match") == "" && c.GetHeader("If-None-Match") == "" {
		return nil
	}
	return fault.Invalid("If-Match and If-None-Match guard a write of one feature, not of a collection; leave them out")
}
