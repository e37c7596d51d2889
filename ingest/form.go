package ingest

import (
	"bytes"
	"cmp"
	"io"
	"mime"
	"mime/multipart"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

const maxFormFiles = 1000

// formBoundary returns the boundary if the bytes start a multipart form, as curl -F and browsers send.
func formBoundary(head []byte) string {
	if !bytes.HasPrefix(head, []byte("--")) {
		return ""
	}
	line, rest, _ := bytes.Cut(head[2:], []byte("\n"))
	if !bytes.HasPrefix(bytes.ToLower(rest), []byte("content-")) {
		return ""
	}
	return strings.TrimSpace(string(line))
}

func (r *Reader) openForm(stream io.Reader, boundary string, wrapping int) (chunk.Stream, error) {
	// The first form is only how the files were sent.
	if r.inForm {
		wrapping++
	}
	r.inForm = true
	var members []member
	form := multipart.NewReader(stream, boundary)
	for len(members) <= maxFormFiles {
		part, err := form.NextPart()
		if err == io.EOF {
			return r.openBundle(members, wrapping)
		}
		if err != nil {
			return nil, damagedPacking("the form", err)
		}
		// Part.FileName would drop the folder, which tells same-named layers apart.
		_, disposition, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition"))
		name, isFile := disposition["filename"]
		if !isFile && part.FormName() != "file" {
			return nil, fault.Invalid("the form field %.40q is not a file; "+
				"send files with -F file=@NAME and put options in the URL", part.FormName())
		}
		name = cmp.Or(name, "the file")
		file, err := r.spool(name, &unpacking{in: part, name: "the form"})
		if err != nil {
			return nil, err
		}
		members = append(members, memberOf(forwardSlashes(name), file))
	}
	return nil, fault.New(fault.ErrTooLarge, "the form has more than %d files; send one layer", maxFormFiles)
}
