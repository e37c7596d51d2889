package kml

import (
	"fmt"
	"io"
	"net/url"
	"path"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

// parts is the KML files of a KMZ, which are read in turn as if they were its folders.
type parts struct {
	stream
	names []string
	// present has the names in lower case.
	present  map[string]bool
	openPart func(i int) (*chunk.Input, error)
	// at is the index of the file that is being read.
	at int
}

// OpenParts reads all the named files, whatever links there are between them. Each is finished with
// before the next is opened.
func OpenParts(names []string, openPart func(i int) (*chunk.Input, error)) (chunk.Stream, error) {
	p := &parts{names: names, present: map[string]bool{}, openPart: openPart}
	for _, name := range names {
		p.present[strings.ToLower(name)] = true
	}
	p.schemas = newSchemas()
	p.isRead = p.has
	return p, p.startPart()
}

func (p *parts) startPart() error {
	in, err := p.openPart(p.at)
	if err != nil {
		return err
	}
	if !recognises(in.Head) {
		return fault.Invalid("%.200s is not KML; take it out, or set layer to another of the files", p.names[p.at])
	}
	return p.start(in)
}

func (p *parts) Next() (chunk.Job, error) {
	for {
		job, err := p.document.NextJob(p.visit)
		switch {
		case err == nil:
			return job, nil
		case err != io.EOF:
			return job, fmt.Errorf("%.200s: %w", p.names[p.at], err)
		case p.at == len(p.names)-1:
			return job, p.end()
		}
		p.at++
		if err := p.startPart(); err != nil {
			return job, err
		}
	}
}

// has reports whether a link in the present file names one of the parts.
func (p *parts) has(address string) bool {
	address = strings.ReplaceAll(address, `\`, "/")
	isPresent := func(name string) bool {
		return p.present[strings.ToLower(path.Join(path.Dir(p.names[p.at]), name))]
	}
	unescaped, err := url.PathUnescape(address)
	return isPresent(address) || (err == nil && isPresent(unescaped))
}
