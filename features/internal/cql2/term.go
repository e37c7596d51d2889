package cql2

import (
	"strings"
	"unicode/utf8"

	"plat/features/internal/keyset"
)

// Term is a condition as property indexes can answer it: a subject's keys, or all or any of several terms.
type Term struct {
	Subject Subject
	Keys    keyset.Set
	// Parts, unless nil, takes the place of those two.
	Parts []*Term
	Any   bool
	// Loose is set if the term holds for more features than the condition does.
	Loose bool
}

// termer returns the term for where a condition has a truth value, or nil if indexes cannot tell.
// It may itself be nil. Where the condition is unknown, neither of its terms holds.
type termer func(truth bool) *Term

func (t termer) where(truth bool) *Term {
	if t == nil {
		return nil
	}
	return t(truth)
}

// Term returns the filter for property indexes, or nil if they cannot narrow it down.
func (f *Filter) Term() *Term { return f.root.term.where(true) }

// split is the termer of a condition that is true of some of the keys that it knows, and false of the rest.
func split(subject Subject, keys func() (holding, known keyset.Set)) termer {
	return func(truth bool) *Term {
		holding, known := keys()
		if truth {
			return &Term{Subject: subject, Keys: holding}
		}
		return &Term{Subject: subject, Keys: known.Without(holding)}
	}
}

// comparisonTerm is the termer of "first holds second", if one is a subject and the other constant.
func comparisonTerm(first, second expression, holds func(order int) bool) termer {
	switch {
	case first.subject != nil && second.constant:
		return orderTerm(*first.subject, second.eval(nil), holds)
	case second.subject != nil && first.constant:
		return orderTerm(*second.subject, first.eval(nil), func(order int) bool { return holds(-order) })
	}
	return nil
}

func orderTerm(subject Subject, to value, holds func(order int) bool) termer {
	if to.kind&scalars == 0 {
		return nil
	}
	subject.asTime = to.kind == times
	return func(truth bool) *Term {
		var chosen []keyset.Set
		for side, keys := range sides(to) {
			if holds(side-1) == truth {
				chosen = append(chosen, keys)
			}
		}
		return &Term{Subject: subject, Keys: keyset.Union(chosen...)}
	}
}

func nullTerm(e expression) termer {
	if e.subject == nil {
		return nil
	}
	return split(*e.subject, func() (holding, known keyset.Set) {
		return nullKeys, keyset.Union(ValueKeys, nullKeys)
	})
}

// likeTerm goes by the text that a constant pattern starts with.
func likeTerm(text, pattern expression) termer {
	if text.subject == nil || !pattern.constant {
		return nil
	}
	v := pattern.eval(nil)
	if v.kind != texts {
		return nil
	}
	subject := *text.subject
	prefix, rest := literalPrefix(string(v.text))
	keys := keyset.WithPrefix(textTag + prefix)
	if rest == "" {
		keys = keyset.Only(textTag + prefix)
	}
	if strings.Trim(rest, "%") == "" {
		return split(subject, func() (holding, known keyset.Set) { return keys, keyset.WithPrefix(textTag) })
	}
	return func(truth bool) *Term {
		if !truth || prefix == "" {
			return nil
		}
		return &Term{Subject: subject, Keys: keys, Loose: true}
	}
}

// literalPrefix returns the text that every match of a pattern starts with, and what is left of the pattern.
func literalPrefix(pattern string) (prefix, rest string) {
	var text strings.Builder
	for pattern != "" && pattern[0] != '%' && pattern[0] != '_' {
		literal := pattern
		if pattern[0] == '\\' && len(pattern) > 1 {
			literal = pattern[1:]
		}
		r, size := utf8.DecodeRuneInString(literal)
		if r == utf8.RuneError {
			break // It matches any byte that is not UTF-8.
		}
		text.WriteRune(r)
		pattern = literal[size:]
	}
	return text.String(), pattern
}

// temporalTerm is the termer of a relation between a subject, as an instant, and a constant span.
// holds gets the instant's order to the span's start and to its end.
func temporalTerm(instant, other expression, holds func(toStart, toEnd int) bool) termer {
	if instant.subject == nil || !other.constant {
		return nil
	}
	ends := asSpan(other.eval(nil))
	if ends[0].kind == 0 {
		return nil
	}
	return spanTerm(*instant.subject, ends, holds)
}

func spanTerm(subject Subject, ends span, holds func(toStart, toEnd int) bool) termer {
	subject.asTime = true
	return func(truth bool) *Term {
		var chosen []keyset.Set
		aroundEnd := sides(ends[1])
		for i, byStart := range sides(ends[0]) {
			for k, byEnd := range aroundEnd {
				if holds(i-1, k-1) == truth {
					chosen = append(chosen, byStart.Intersect(byEnd))
				}
			}
		}
		return &Term{Subject: subject, Keys: keyset.Union(chosen...)}
	}
}

// decidedTerm is the termer of an AND if one false part decides it, and of an OR if one true part does.
func decidedTerm(parts []termer, by bool) termer {
	return func(truth bool) *Term {
		terms := make([]*Term, len(parts))
		for i, part := range parts {
			terms[i] = part.where(truth)
		}
		return combine(terms, truth == by)
	}
}

// combine returns the term for all of the parts, or any. Those with one subject become one.
func combine(parts []*Term, either bool) *Term {
	whole := &Term{Any: either}
	var subjects []Subject
	keys := map[Subject][]keyset.Set{}
	for len(parts) > 0 {
		part := parts[0]
		parts = parts[1:]
		if part == nil && either {
			return nil
		}
		whole.Loose = whole.Loose || part == nil || part.Loose
		switch {
		case part == nil:
		case part.Parts == nil:
			if keys[part.Subject] == nil {
				subjects = append(subjects, part.Subject)
			}
			keys[part.Subject] = append(keys[part.Subject], part.Keys)
		case part.Any == either:
			parts = append(parts, part.Parts...)
		default:
			whole.Parts = append(whole.Parts, part)
		}
	}
	for _, subject := range subjects {
		merged := &Term{Subject: subject}
		if either {
			merged.Keys = keyset.Union(keys[subject]...)
		} else {
			merged.Keys = intersection(keys[subject])
		}
		whole.Parts = append(whole.Parts, merged)
	}
	switch len(whole.Parts) {
	case 0:
		return nil
	case 1:
		only := *whole.Parts[0]
		only.Loose = whole.Loose
		return &only
	}
	return whole
}

// intersection goes by halves, so that a long chain of <> is not quadratic.
func intersection(sets []keyset.Set) keyset.Set {
	if len(sets) == 1 {
		return sets[0]
	}
	half := len(sets) / 2
	return intersection(sets[:half]).Intersect(intersection(sets[half:]))
}
