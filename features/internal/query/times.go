package query

import (
	"context"
	"errors"
	"fmt"

	"plat/features/internal/cql2"
	"plat/features/internal/keyset"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/features/internal/when"
	"plat/internal/fault"
	"plat/internal/halt"
	"plat/internal/props"
	"plat/internal/store/page"
)

// timeClues orders features by what their value of a property says of its format.
// An index of that counts the clues, and stays current at the cost of the edits alone.
type timeClues struct{ property string }

func (c timeClues) Name() string { return c.property }

func (c timeClues) AppendKey(dst []byte, r page.Record) []byte {
	return append(dst, byte(when.ClueOf(props.Get(r.Properties(), c.property))))
}

// hasPlainTimes reports whether the layer's time property, if it has one, is all RFC 3339.
func hasPlainTimes(l *layer.Layer) bool {
	return l.Head().TimeProperty == "" || l.HasOnlyTimes(l.Head().TimeProperty)
}

// timeRecipe is the index that a datetime needs first.
func timeRecipe(l *layer.Layer) lookup.Recipe {
	head := l.Head()
	switch {
	case hasPlainTimes(l):
		return lookup.ByKey{Keyer: cql2.TimeOf(head.TimeProperty, when.Reading{})}
	case head.TimeFormat != "":
		return lookup.ByKey{Keyer: cql2.TimeOf(head.TimeProperty, when.Named(head.TimeFormat))}
	}
	return lookup.ByKey{Keyer: timeClues{head.TimeProperty}}
}

// timeReading returns how the layer's time property is read.
func timeReading(ctx context.Context, l *layer.Layer, indexes *lookup.Cache) (when.Reading, error) {
	if hasPlainTimes(l) {
		return when.Reading{}, nil
	}
	if format := l.Head().TimeFormat; format != "" {
		return when.Named(format), nil
	}
	survey, err := surveyTimes(ctx, l, indexes)
	return survey.Reading(), err
}

func surveyTimes(ctx context.Context, l *layer.Layer, indexes *lookup.Cache) (survey when.Survey, err error) {
	found, err := indexes.Get(ctx, l, lookup.ByKey{Keyer: timeClues{l.Head().TimeProperty}})
	if err != nil && !errors.Is(err, fault.ErrDamaged) {
		return survey, err
	}
	index, isHeld := found.(*lookup.Property)
	if !isHeld {
		err = eachTime(ctx, l, func(_ page.Record, value props.Value) { survey[when.ClueOf(value)]++ })
		return survey, err
	}
	meter := halt.On(ctx)
	for clue := range when.Clues {
		survey[clue] = index.Match(&meter, keyset.Only(string([]byte{byte(clue)}))).Count()
	}
	return survey, meter.Err()
}

func eachTime(ctx context.Context, l *layer.Layer, visit func(page.Record, props.Value)) error {
	meter := halt.On(ctx)
	skimmer := l.Skim()
	property := l.Head().TimeProperty
	for slot := range l.Slots(0) {
		r, err := skimmer.Record(slot)
		if err != nil {
			return err
		}
		if meter.Stops(halt.FeatureSteps(r.Bytes())) {
			return meter.Err()
		}
		visit(r, props.Get(r.Properties(), property))
	}
	return nil
}

// Warning has the fields of the public one.
type Warning struct {
	Kind    string
	Message string
	Count   int
	Places  []string
}

func (w *Warning) note(r page.Record, value props.Value) {
	const maxPlaces = 5
	w.Count++
	if len(w.Places) < maxPlaces {
		w.Places = append(w.Places, fmt.Sprintf("id %.40s: %.60s", r.ID(), []byte(value)))
	}
}

// TimeWarnings tells of the values of a layer's time property that cannot be read, or could be read another way.
func TimeWarnings(ctx context.Context, l *layer.Layer, indexes *lookup.Cache) ([]Warning, error) {
	if hasPlainTimes(l) {
		return nil, nil
	}
	reading := when.Named(l.Head().TimeFormat)
	var doubts [when.Clues]string
	if l.Head().TimeFormat == "" {
		survey, err := surveyTimes(ctx, l, indexes)
		if err != nil {
			return nil, err
		}
		reading = survey.Reading()
		for clue := range when.Clues {
			doubts[clue] = survey.Doubt(clue)
		}
		if survey.IsClear() {
			return nil, nil
		}
	}
	unreadable := Warning{
		Kind: "unreadable-time",
		Message: "Values of the time property cannot be read as times, so they match no datetime. " +
			"If they are dates or numbers, time-format may settle it.",
	}
	doubtful := Warning{Kind: "time-format"}
	err := eachTime(ctx, l, func(r page.Record, value props.Value) {
		if value.Type() == props.Null || len(value.Text()) == 0 {
			return
		}
		if _, ok := reading.Read(value.Text()); !ok {
			unreadable.note(r, value)
		} else if doubt := doubts[when.ClueOf(value)]; doubt != "" {
			doubtful.Message = doubt + " To settle it, set time-format."
			doubtful.note(r, value)
		}
	})
	var warnings []Warning
	for _, w := range [...]Warning{doubtful, unreadable} {
		if w.Count > 0 {
			warnings = append(warnings, w)
		}
	}
	return warnings, err
}
