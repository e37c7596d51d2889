package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"plat/index/similar/internal/search"
)

// readRows returns the distinct vectors of a GeoJSON file, at least two.
func readRows(directory, name string) ([]search.Vector, error) {
	text, err := readPlainOrPacked(filepath.Join(directory, name+".geojson"))
	if err != nil {
		return nil, err
	}
	var collection struct {
		Features []struct{ Properties map[string]any }
	}
	if err := json.Unmarshal(text, &collection); err != nil {
		return nil, err
	}
	var rows []search.Vector
	for i, feature := range collection.Features {
		var row search.Vector
		for _, key := range slices.Sorted(maps.Keys(feature.Properties)) {
			row = appendNumbers(row, feature.Properties[key])
		}
		if i > 0 && len(row) != len(rows[0]) {
			return nil, fmt.Errorf("feature %d has %d numbers, and the first has %d", i+1, len(row), len(rows[0]))
		}
		rows = append(rows, row)
	}
	slices.SortFunc(rows, slices.Compare)
	rows = slices.CompactFunc(rows, slices.Equal)
	if len(rows) < 2 {
		return nil, errors.New("there are under two distinct rows of numbers")
	}
	return rows, nil
}

func appendNumbers(row search.Vector, value any) search.Vector {
	switch value := value.(type) {
	case float64:
		return append(row, float32(value))
	case []any:
		for _, element := range value {
			row = appendNumbers(row, element)
		}
	}
	return row
}

func readPlainOrPacked(path string) ([]byte, error) {
	text, err := os.ReadFile(path)
	if !errors.Is(err, fs.ErrNotExist) {
		return text, err
	}
	if _, err := os.Stat(path + ".xz"); err != nil {
		return nil, err
	}
	text, err = exec.Command("xz", "-dc", "--", path+".xz").Output()
	if err != nil {
		return nil, fmt.Errorf("unpacking %s.xz with xz: %w", path, err)
	}
	return text, nil
}
