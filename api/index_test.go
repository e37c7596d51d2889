package api

import (
	"bytes"
	"testing"

	"plat/index"
)

func TestEveryIndexKindGivesTheSameAnswers(t *testing.T) {
	s := exampleSite(t)
	answers := func() []byte {
		return bytes.Join([][]byte{
			s.get("/collections/countries/items", "bbox", "170,-50,-60,70").body,
			s.get("/collections/places/nearest", "point", "179.9,-17", "k", "50").body,
			s.get("/collections/countries/join/places", "output", "count").body,
		}, nil)
	}
	want := answers()
	for _, kind := range index.Kinds() {
		for _, name := range []string{"countries", "places"} {
			s.do("PATCH", "/collections/"+name, `{"index":"`+string(kind)+`"}`).want(200)
			s.get("/collections/" + name + "/index").has(`"kind":"` + string(kind) + `"`)
		}
		if !bytes.Equal(answers(), want) {
			t.Errorf("%s answers differently", kind)
		}
	}
}

func TestIndexLevelsAreGeoJSON(t *testing.T) {
	s := exampleSite(t)
	const path = "/collections/places/index"
	s.get(path).has(`"height":3`, `"leaves":65`)
	all, some := s.get(path, "level", "2").json().Features, s.get(path, "level", "2", "bbox", "170,-50,-170,0").json().Features
	if root := s.get(path, "level", "0").json().Features; len(root) != 1 || len(all) != 65 || len(some) == 0 || len(some) > 5 {
		t.Errorf("%d roots, %d leaves, %d of them near Fiji", len(root), len(all), len(some))
	}
	s.do("GET", path+"?level=3", "").want(400, "to 2")
}

func TestEachKindShowsItsOwnFiguresAndCells(t *testing.T) {
	s := exampleSite(t)
	const path = "/collections/places/index"
	for kind, want := range map[string]struct{ figure, level, cell string }{
		"quadtree": {`"side":1024`, "2", `[[[0,0],[180,0],[180,90],[0,90],[0,0]]]`},
		"kd":       {`"meanDepth":`, "1", `"entries":2`},
		"kdb":      {`"emptyLeaves":0`, "1", `"Polygon"`},
		"grid":     {`"columns":`, "0", `"Polygon"`},
		"ub":       {`"widestBox":`, "1", `"MultiPolygon"`},
	} {
		s.do("PATCH", "/collections/places", `{"index":"`+kind+`"}`).want(200)
		s.get(path).has(want.figure)
		s.get(path, "level", want.level).has(want.cell)
		s.do("GET", path+"?level=40", "").want(400, "the levels run")
	}
}
