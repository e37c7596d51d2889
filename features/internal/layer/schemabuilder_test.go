package layer

import (
	"math/rand/v2"
	"strings"
	"testing"

	"plat/internal/store/page"
)

func TestSchemaBuilderAgreesWithCount(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	names := []string{`""`, `"a"`, `"\u0061"`, `"a\":"`, `"ab"`, `"\\u0061"`}
	values := []string{`0`, `-1.5`, `null`, `true`, `"2020-01-02"`, `"\",}"`, `{"a":[1,"]"]}`, `[]`}
	var builder SchemaBuilder
	want := NewSchema()
	for i := range 3000 {
		members := make([]string, rng.IntN(4))
		for k := range members {
			members[k] = names[rng.IntN(len(names))] + ":" + values[rng.IntN(len(values))]
		}
		item := page.Item{Properties: []byte("{" + strings.Join(members, ",") + "}")}
		if i%50 == 0 {
			item.Properties = []byte("null")
		}
		builder.Add(&item)
		want.Count(&item, +1)
	}
	if got := builder.Schema(); !got.equal(want) {
		t.Errorf("got %v, want %v", got.list(), want.list())
	}
}
