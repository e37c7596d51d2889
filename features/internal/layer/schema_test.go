package layer

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"plat/internal/fault"
	"plat/internal/store/page"
)

func itemWith(names ...int) *page.Item {
	text := []byte("{")
	for _, name := range names {
		text = fmt.Appendf(text, `"k%d":1,`, name)
	}
	text[len(text)-1] = '}'
	return &page.Item{Properties: text}
}

// plainSchema is a schema's twin: a list that is copied whole.
type plainSchema []column

func (p plainSchema) clone() plainSchema {
	return slices.DeleteFunc(slices.Clone(p), func(col column) bool { return !col.inUse() })
}

func (p *plainSchema) count(names []int, sign int) {
	for _, number := range names {
		name := fmt.Sprint("k", number)
		i := slices.IndexFunc(*p, func(col column) bool { return col.Name == name })
		if i < 0 {
			i = len(*p)
			*p = append(*p, column{Name: name})
		}
		(*p)[i].count([]byte("1"), sign)
	}
}

func TestEveryRevisionOfASchemaAgreesWithAPlainList(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	schemas, twins := []*Schema{NewSchema()}, []plainSchema{nil}
	var held [][]int
	for range 600 {
		parent := schemas[len(schemas)-1]
		parent.clone().Count(itemWith(rng.IntN(900), 900), +1) // A draft that is given up.
		schema, twin := parent.clone(), twins[len(twins)-1].clone()
		for range 3 {
			first := rng.IntN(400)
			names, sign := []int{first, first + 1}, +1
			if len(held) > 0 && rng.IntN(100) < 45 {
				i := rng.IntN(len(held))
				names, sign = held[i], -1
				held = slices.Delete(held, i, i+1)
			} else {
				held = append(held, names)
			}
			schema.Count(itemWith(names...), sign)
			schema.columns.retireEmptied()
			twin.count(names, sign)
			twin = twin.clone()
		}
		schemas = append(schemas, schema)
		twins = append(twins, twin)
	}
	for i, schema := range schemas {
		want := twins[i].clone()
		if !slices.Equal(schema.list(), want) {
			t.Fatalf("revision %d has %v, want %v", i, schema.list(), want)
		}
		for _, col := range twins[i] {
			if schema.Has(col.Name) != col.inUse() {
				t.Fatalf("revision %d is wrong about %v", i, col)
			}
		}
	}
}

func TestTheStoredFormOfASchemaHolds(t *testing.T) {
	const text = `{"properties":[{"name":"b","types":[0,0,0,0,2,0,0],"dates":1,"timestamps":1},` +
		`{"name":"a","types":[1,0,1,0,0,0,0]}],"geometries":[0,2,0,0,0,0,0,0]}`
	var schema Schema
	if err := json.Unmarshal([]byte(text), &schema); err != nil {
		t.Fatal(err)
	}
	if got := mustJSON(&schema); string(got) != text || !schema.Has("a") {
		t.Errorf("the schema is stored as %s", got)
	}
}

func bytesAllocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestOtherFeaturesNamesCostAnEditOrALookUpLittle(t *testing.T) {
	const names, edits = 60_000, 500
	imported := NewSchema()
	for i := range names {
		imported.Count(itemWith(i), +1)
	}
	schema := NewSchema()
	schema.merge(imported)
	whole := bytesAllocated(func() { schema.list() })

	perEdit := bytesAllocated(func() {
		for i := range edits {
			schema = schema.clone()
			schema.Count(itemWith(100*i), -1)
			schema.Count(itemWith(names+i), +1)
		}
	}) / edits
	if perEdit > whole/20 {
		t.Errorf("an edit takes %d bytes, and all the columns %d", perEdit, whole)
	}

	l := &Layer{schema: schema}
	var err error
	perMiss := bytesAllocated(func() { _, err = l.Property("absent") })
	if perMiss > whole/100 || !errors.Is(err, fault.ErrInvalid) {
		t.Errorf("an unknown name takes %d bytes, and gives %v", perMiss, err)
	}
}
