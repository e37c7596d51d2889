package call

import (
	"net/http"
	"slices"
	"strings"

	"plat/features"
	"plat/internal/fault"
)

// entityTags returns the tags in a header such as If-Match, without their quotes.
func (c *Call) entityTags(header string) (tags []string) {
	for _, line := range c.Request.Header[header] {
		for tag := range strings.SplitSeq(line, ",") {
			// A proxy that compresses an answer marks its tag as weak; the version is the same.
			tag = strings.TrimPrefix(strings.TrimSpace(tag), "W/")
			tags = append(tags, strings.Trim(tag, `"`))
		}
	}
	return tags
}

// SetVersion sets the ETag.
func (c *Call) SetVersion(version string) {
	c.setCanonical("Etag", `"`+version+`"`)
}

// gzipSuffix ends the tag of an answer that is compressed on its way out, whose bytes differ from the plain one's.
const gzipSuffix = "-gzip"

// tagAsGzipped changes the ETag, if there is one.
func tagAsGzipped(header http.Header) {
	for i, tag := range header["Etag"] {
		header["Etag"][i] = strings.TrimSuffix(tag, `"`) + gzipSuffix + `"`
	}
}

// AnswerIfNotModified sets the ETag. If the client has that version, it answers 304 and reports true.
func (c *Call) AnswerIfNotModified(version string) (answered bool) {
	c.SetVersion(version)
	tags := c.entityTags("If-None-Match")
	switch {
	case tags == nil:
		return false
	case slices.Contains(tags, version+gzipSuffix) && c.AcceptsGzip():
		tagAsGzipped(c.Writer.Header())
	case !slices.Contains(tags, version) && !slices.Contains(tags, "*"):
		return false
	}
	c.VaryByEncoding()
	c.SetStatus(http.StatusNotModified)
	return true
}

// Condition returns what the headers ask of a write of one feature.
func (c *Call) Condition() (features.Condition, error) {
	excluded := c.entityTags("If-None-Match")
	absent := slices.Contains(excluded, "*")
	if len(excluded) > 0 && !absent {
		return features.Condition{}, fault.Invalid(
			"on a write, If-None-Match can only be *; to require a version, use If-Match")
	}
	versions := c.entityTags("If-Match")
	if slices.Contains(versions, "*") {
		return features.Condition{Exists: true, Absent: absent}, nil
	}
	for i, tag := range versions {
		versions[i] = strings.TrimSuffix(tag, gzipSuffix)
	}
	return features.Condition{Versions: versions, Absent: absent}, nil
}

// RefuseCondition is for a write to a whole collection, which has no version to test.
// To ignore the header would overwrite what the client meant to protect.
func (c *Call) RefuseCondition() error {
	header := c.Request.Header
	if header.Get("If-Match") == "" && header.Get("If-None-Match") == "" {
		return nil
	}
	return fault.Invalid("If-Match and If-None-Match guard a write of one feature, not of a collection; leave them out")
}
