package ingest

import (
	"maps"
	"path"
	"slices"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

// chooseLayer returns the member that Options.Layer names, or else the only one of the best rank.
func (r *Reader) chooseLayer(members []member) (*member, error) {
	wanted := r.options.Layer
	var layers, named []*member
	best := chunk.Notes
	for i := range members {
		m := &members[i]
		rank := rankOf(m.extension())
		if rank == 0 {
			continue
		}
		if m.isCalled(wanted) {
			named = append(named, m)
		}
		if rank < best {
			best = rank
			layers = nil
		}
		if rank == best {
			layers = append(layers, m)
		}
	}
	if len(named) == 0 && best == chunk.Data {
		if rest := r.withoutMetadata(members); len(rest) < len(members) {
			return r.chooseLayer(rest)
		}
	}
	if len(named) == 0 && best >= chunk.Table {
		if tables := r.tablesWithGeometry(members); tables != nil {
			layers = tables
		}
	}
	switch {
	case len(named) == 1:
		r.chosen = named[0].name
		return named[0], nil
	case len(named) > 1:
		return nil, fault.Invalid("several layers are called %q; set layer to one of %s", wanted, listLayers(named))
	case len(layers) == 1 && (wanted == "" || r.chosen != "" || isLayered(layers[0].extension())):
		return layers[0], nil
	case len(layers) == 1 && hasOnlySidecars(layers[0], members):
		return layers[0], nil // As a table that comes alone, it ignores the option.
	case len(layers) > 0 && r.chosen != "":
		return nil, fault.Invalid("%s has %d layers; send it alone, and set layer to one of %s",
			r.chosen, len(layers), listLayers(layers))
	case len(layers) > 0 && wanted != "":
		return nil, fault.Invalid("there is no layer %.100q; set layer to one of %s", wanted, listLayers(layers))
	case len(layers) > 0:
		return nil, fault.Invalid("there are %d layers; import their files one by one, or set layer to one of %s",
			len(layers), listLayers(layers))
	case len(members) == 1:
		return &members[0], nil // Its bytes will tell.
	}
	return nil, noLayer(members)
}

// listLayers uses short names where they are enough to tell the layers apart.
func listLayers(layers []*member) string {
	short := map[string]bool{}
	full := map[string]bool{}
	for _, m := range layers {
		short[path.Base(m.stem())] = true
		full[m.name] = true
	}
	if len(short) < len(layers) {
		short = full
	}
	return listNames(slices.Sorted(maps.Keys(short)))
}

func listNames(names []string) string {
	const most = 50
	if len(names) > most {
		names = append(names[:most], "...")
	}
	return strings.Join(names, ", ")
}

func noLayer(members []member) error {
	var names []string
	for _, m := range members {
		if err := foreignMember(m.name); err != nil {
			return err
		}
		names = append(names, m.name)
	}
	return fault.Invalid("none of these %d files is in a format that Plat reads: %s", len(names), listNames(names))
}
