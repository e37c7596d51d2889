// Package cql2json turns CQL2's JSON form into its text form, so that one parser gives both their meaning.
package cql2json

import (
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"plat/internal/fault"
)

// Is reports whether a filter is in the JSON form. No filter in the text form starts with a brace.
func Is(filter string) bool { return strings.HasPrefix(strings.TrimLeft(filter, " \t\r\n"), "{") }

// ToText translates a filter. Its error names the part that is not CQL2.
func ToText(filter string) (string, error) {
	decoder := json.NewDecoder(strings.NewReader(filter))
	decoder.UseNumber()
	var root any
	if err := decoder.Decode(&root); err != nil {
		return "", fault.Invalid("the filter starts as JSON but is not: %v", err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return "", fault.Invalid("the filter has more after its JSON object")
	}
	var w writer
	w.expression(root)
	return w.String(), w.err
}

// writer keeps its first error.
type writer struct {
	strings.Builder
	err error
	// inPattern is set on the right of a like.
	inPattern bool
}

func (w *writer) fail(part any, problem string) {
	if w.err == nil {
		text, _ := json.Marshal(part) // It came from JSON.
		w.err = fault.Invalid("the filter is wrong at %.80s: %s", text, problem)
	}
}

func (w *writer) expression(e any) {
	switch e := e.(type) {
	case bool:
		w.WriteString(strconv.FormatBool(e))
	case json.Number:
		w.WriteString(e.String())
	case string:
		w.text(e)
	case []any:
		w.list(e, ", ", w.expression)
	case map[string]any:
		w.object(e)
	default:
		w.fail(e, `nothing equals null; use the op "isNull"`)
	}
}

func (w *writer) list(items []any, separator string, write func(any)) {
	w.WriteByte('(')
	for i, item := range items {
		if i > 0 {
			w.WriteString(separator)
		}
		write(item)
	}
	w.WriteByte(')')
}

var (
	textEscapes = strings.NewReplacer(`'`, `''`, `\`, `\\`)
	// patternEscapes keeps the backslashes that mean something to LIKE, and drops those that text would misread.
	patternEscapes = strings.NewReplacer(`\\`, `\\`, `\%`, `\%`, `\_`, `\_`, `\`, ``, `'`, `''`)
)

func (w *writer) text(text string) {
	escapes := textEscapes
	if w.inPattern {
		escapes = patternEscapes
	}
	w.WriteString("'" + escapes.Replace(text) + "'")
}

func (w *writer) object(o map[string]any) {
	if op, ok := o["op"].(string); ok {
		w.operation(o, strings.ToUpper(op))
		return
	}
	if name, ok := o["property"].(string); ok {
		w.WriteString(`"` + strings.ReplaceAll(name, `"`, `""`) + `"`)
		return
	}
	if o["type"] != nil {
		w.geometry(o)
		return
	}
	for _, name := range [...]string{"date", "timestamp", "interval", "bbox"} {
		arguments, isList := o[name].([]any)
		if !isList {
			arguments = []any{o[name]}
		}
		if o[name] != nil {
			w.WriteString(strings.ToUpper(name))
			w.expression(arguments)
			return
		}
	}
	w.fail(o, "an object needs op and args, or property, date, timestamp, interval or bbox, or is a GeoJSON geometry")
}

// arity has the number of arguments of each operator that is not written as a function; AND and OR take more too.
var arity = map[string]int{
	"NOT": 1, "ISNULL": 1, "BETWEEN": 3, "AND": 2, "OR": 2, "LIKE": 2, "IN": 2,
	"=": 2, "<>": 2, "<": 2, "<=": 2, ">": 2, ">=": 2, "+": 2, "-": 2, "*": 2, "/": 2, "%": 2, "^": 2, "DIV": 2,
}

// functionName matches what the parser can only take for a function.
var functionName = regexp.MustCompile(`^(CASEI|ACCENTI|[AST]_[A-Z]+)$`)

func (w *writer) operation(o map[string]any, op string) {
	arguments, ok := o["args"].([]any)
	joinsMany := (op == "AND" || op == "OR") && len(arguments) > 0
	switch {
	case !ok:
		w.fail(o, "args must be an array")
	case functionName.MatchString(op):
		w.WriteString(op)
		w.expression(arguments)
	case arity[op] == 0:
		w.fail(o, "there is no such op")
	case len(arguments) != arity[op] && !joinsMany:
		w.fail(o, "that op takes "+strconv.Itoa(arity[op])+" args")
	case op == "NOT":
		w.between(arguments, "(NOT ", ")")
	case op == "ISNULL":
		w.between(arguments, "(", " IS NULL)")
	case op == "BETWEEN":
		w.between(arguments, "(", " BETWEEN ", " AND ", ")")
	case op == "LIKE":
		w.between(arguments[:1], "(", " LIKE ")
		w.inPattern = true
		w.between(arguments[1:], "", ")")
		w.inPattern = false
	default:
		w.list(arguments, " "+op+" ", w.expression)
	}
}

// between writes each argument between two of the words.
func (w *writer) between(arguments []any, words ...string) {
	for i, argument := range arguments {
		w.WriteString(words[i])
		w.expression(argument)
	}
	w.WriteString(words[len(arguments)])
}
