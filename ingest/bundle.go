package ingest

import (
	"io"
	"path"
	"slices"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
)

// member is one file of a bundle: an archive, a folder or a form.
type member struct {
	// name has forward slashes.
	name string
	open func() (io.Reader, error)
	// inPlace, unless nil, gives random access with no copy.
	inPlace func() (*spool.File, error)
}

// memberOf makes a member whose content is at hand.
func memberOf(name string, content io.Reader) member {
	return member{name: name, open: func() (io.Reader, error) { return content, nil }}
}

func forwardSlashes(name string) string { return strings.ReplaceAll(name, `\`, "/") }

func (m *member) extension() string { return strings.ToLower(path.Ext(m.name)) }
func (m *member) stem() string      { return strings.TrimSuffix(m.name, path.Ext(m.name)) }

// isCalled reports whether wanted is the member's name, with or without its folder and its extension.
func (m *member) isCalled(wanted string) bool {
	names := []string{m.name, m.stem(), path.Base(m.name), path.Base(m.stem())}
	return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) })
}

func namesOf(members []member) []string {
	names := make([]string, len(members))
	for i, m := range members {
		names[i] = m.name
	}
	return names
}

// openBundle opens the one layer among the members, or the one that was asked for.
// wrapping is how many archives they lie in.
func (r *Reader) openBundle(members []member, wrapping int) (chunk.Stream, error) {
	members = slices.DeleteFunc(members, func(m member) bool {
		return strings.HasPrefix(path.Base(m.name), ".") || strings.Contains("/"+m.name, "/__MACOSX/")
	})
	if parts := r.kmzParts(members); parts != nil {
		return r.openKMZ(parts)
	}
	layer, err := r.chooseLayer(members)
	if err != nil {
		return nil, err
	}
	if layer.extension() == ".shp" {
		return r.openShapefile(layer, members)
	}
	if err := r.readSidecars(layer, members); err != nil {
		return nil, err
	}
	file, err := layer.open()
	if err != nil {
		return nil, err
	}
	return r.openStream(file, wrapping)
}

// filesCalled returns the wanted members that have a stem, by extension.
func (r *Reader) filesCalled(stem string, members []member, wanted func(string) bool) (map[string]*spool.File, error) {
	files := map[string]*spool.File{}
	for i := range members {
		m := &members[i]
		if !wanted(m.name) || !strings.EqualFold(m.stem(), stem) {
			continue
		}
		// An exact match of the name wins over one in another letter case.
		if files[m.extension()] != nil && m.stem() != stem {
			continue
		}
		file, err := r.randomAccess(m)
		if err != nil {
			return nil, err
		}
		files[m.extension()] = file
	}
	return files, nil
}

// randomAccess copies a member unless it is a file already.
func (r *Reader) randomAccess(m *member) (*spool.File, error) {
	if m.inPlace != nil {
		return m.inPlace()
	}
	stream, err := m.open()
	if err != nil {
		return nil, err
	}
	if file, ok := stream.(*spool.File); ok {
		return r.watched(file), nil
	}
	return r.spool(m.name, stream)
}

func (r *Reader) spool(name string, stream io.Reader) (*spool.File, error) {
	file, err := r.spools.Copy(name, r.limited(stream))
	if err != nil {
		return nil, err
	}
	return r.watched(file), nil
}
