package layer

import (
	"slices"
	"unicode/utf8"

	"plat/features/internal/when"
	"plat/index"
	"plat/index/similar"
	"plat/internal/fault"
	"plat/internal/geometry/measure"
)

const (
	maxSettingBytes      = 4096
	maxIndexedProperties = 64
)

// Settings is a change to a collection's settings. What is nil stays as it is.
type Settings struct {
	Title, Attribution *string
	TimeProperty       *string
	Index              *index.Kind
	IndexedProperties  *[]string
	SimilarityIndex    *similar.Kind
	TimeFormat         *string
	PriorityProperty   *string
}

// CheckValues refuses what no collection would take, such as a kind of index that there is not.
func (s Settings) CheckValues() error {
	empty := Draft{Layer: Layer{schema: NewSchema()}}
	if s.TimeProperty != nil && measure.IsName(*s.TimeProperty) {
		s.TimeProperty = nil // A collection may have a property of that name.
	}
	return empty.Configure(s)
}

func (s Settings) setChoices(h *Head) error {
	if s.Index != nil {
		kind, err := index.ParseKind(string(*s.Index))
		if err != nil {
			return fault.Invalid("%w", err)
		}
		h.Index = kind
	}
	if s.SimilarityIndex != nil {
		kind, err := similar.ParseKind(string(*s.SimilarityIndex))
		if err != nil {
			return fault.Invalid("%w", err)
		}
		h.SimilarityIndex = kind
	}
	if s.TimeFormat != nil {
		h.TimeFormat = *s.TimeFormat
		return when.CheckFormat(h.TimeFormat)
	}
	return nil
}

func setText(to, from *string) error {
	if from == nil {
		return nil
	}
	if len(*from) > maxSettingBytes || !utf8.ValidString(*from) {
		return fault.Invalid("the setting %.40q must be UTF-8 text of at most %d bytes", *from, maxSettingBytes)
	}
	*to = *from
	return nil
}

// Configure changes the head, or nothing if a setting is refused. The tree follows in Reindex.
func (d *Draft) Configure(s Settings) error {
	h := d.head
	if err := setText(&h.Title, s.Title); err != nil {
		return err
	}
	if err := setText(&h.Attribution, s.Attribution); err != nil {
		return err
	}
	if err := setText(&h.TimeProperty, s.TimeProperty); err != nil {
		return err
	}
	if s.TimeProperty != nil && measure.IsName(h.TimeProperty) && !d.schema.Has(h.TimeProperty) {
		return fault.Invalid("%s is a measure, and cannot be the time property", h.TimeProperty)
	}
	if s.TimeProperty != nil && h.TimeProperty != "" && h.Features > 0 {
		if err := d.CheckProperty(h.TimeProperty); err != nil {
			return err
		}
	}
	if err := s.setChoices(&h); err != nil {
		return err
	}
	if err := d.setIndexedProperties(&h, s.IndexedProperties); err != nil {
		return err
	}
	if err := d.setPriorityProperty(&h, s.PriorityProperty); err != nil {
		return err
	}
	if h.PriorityProperty != d.head.PriorityProperty {
		d.priorityChanges++
	}
	d.head = h
	return nil
}

func (d *Draft) setPriorityProperty(h *Head, name *string) error {
	if err := setText(&h.PriorityProperty, name); err != nil {
		return err
	}
	if name == nil || *name == "" || h.Features == 0 || measure.IsName(*name) {
		return nil
	}
	return d.CheckProperty(*name)
}

func (d *Draft) setIndexedProperties(h *Head, names *[]string) error {
	if names == nil {
		return nil
	}
	if len(*names) > maxIndexedProperties {
		return fault.Invalid("%d properties cannot be kept indexed; the most is %d", len(*names), maxIndexedProperties)
	}
	h.IndexedProperties = nil
	for _, name := range *names {
		var checked string
		if err := setText(&checked, &name); err != nil {
			return err
		}
		if err := d.CheckProperty(name); err != nil && h.Features > 0 {
			return err
		}
		if !slices.Contains(h.IndexedProperties, name) {
			h.IndexedProperties = append(h.IndexedProperties, name)
		}
	}
	return nil
}

// Inherit gives a new generation the settings of the one that it replaces.
func (d *Draft) Inherit(old *Layer) {
	d.head.Title = old.head.Title
	d.head.Attribution = old.head.Attribution
	d.head.TimeProperty = old.head.TimeProperty
	d.head.TimeFormat = old.head.TimeFormat
	d.head.Index = old.head.Index
	d.head.IndexedProperties = old.head.IndexedProperties
	d.head.SimilarityIndex = old.head.SimilarityIndex
	d.head.PriorityProperty = old.head.PriorityProperty
}

// Mirror gives a draft that was filled with another collection's features all else that it has.
func (d *Draft) Mirror(original *Layer) {
	d.Inherit(original)
	d.head.LastID = original.head.LastID
	d.head.Pristine = original.head.Pristine
}

// DropUnusedSettings clears a time property that no feature has. A property
// stays listed as indexed or as the priority, which does no harm while no feature has it.
func (d *Draft) DropUnusedSettings() {
	if !d.schema.Has(d.head.TimeProperty) {
		d.head.TimeProperty = ""
		d.head.TimeFormat = ""
	}
}

// Settings returns the change that gives another collection the head's settings.
func (h Head) Settings() Settings {
	return Settings{
		Title:             &h.Title,
		Attribution:       &h.Attribution,
		TimeProperty:      &h.TimeProperty,
		Index:             &h.Index,
		IndexedProperties: &h.IndexedProperties,
		SimilarityIndex:   &h.SimilarityIndex,
		TimeFormat:        &h.TimeFormat,
		PriorityProperty:  &h.PriorityProperty,
	}
}
