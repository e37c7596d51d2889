package call

import "net/http"

// IsHead reports whether the client wants only the status and the headers. Where the body
// takes much work, the handler then checks the request as for a GET, and ends with [Call.SendHead].
func (c *Call) IsHead() bool { return c.Request.Method == http.MethodHead }

// SendHead answers 200 to a HEAD whose body was not made. It leaves out
// Content-Length and Content-Encoding, which depend on the body's size.
func (c *Call) SendHead(contentType string) error {
	header := c.Writer.Header()
	header["Content-Type"] = []string{contentType}
	if isText(contentType) {
		c.VaryByEncoding()
		if c.worthCompressing() {
			tagAsGzipped(header) // Only a large feature comes here with a tag.
		}
	}
	c.SetStatus(http.StatusOK)
	return nil
}
