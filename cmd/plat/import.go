package main

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"plat/cmd/plat/internal/client"
	"plat/features"
)

// uploadOptions are flags with the names and meanings of the upload route's parameters.
var uploadOptions = [...]struct{ name, usage string }{
	{"index", "the `kind` of index: hilbert (the default), rstar, rplus, kd, quadtree, grid and more"},
	{"source-crs", "the coordinate `system`, as WKT or a code such as EPSG:27700, overriding the file's"},
	{"encoding", "the text `encoding`, overriding the file's"},
	{"layer", "the `name` of the layer to take from an archive or folder"},
	{"geometry-columns", "a table's `column` of geometry, or its two of coordinates as x,y"},
	{"id-property", "take each feature's id from this `property`"},
	{"time-property", "the `property` that datetime queries test"},
	{"time-format", "its `format`: day-first, month-first, epoch-seconds or epoch-milliseconds (default: from the values)"},
	{"antimeridian", "the `way` of edges of over 180°: split takes the short one, and keep the long"},
	{"indexed-properties", "the `properties`, with commas, whose indexes are kept ready from each start"},
	{"similarity-index", "the `kind` of index for similarity search: auto (the default), scan, xtree, va, mtree and more"},
	{"priority-property", "the `property` whose highest value wins where features compete for a pixel of a tile"},
}

// importer holds the flags for importing files.
type importer struct {
	collection          string
	append, skipInvalid bool
	options             [len(uploadOptions)]string
}

func (im *importer) addFlags(flags *pflag.FlagSet) {
	for i, option := range uploadOptions {
		flags.StringVar(&im.options[i], option.name, "", option.usage)
	}
	flags.BoolVar(&im.skipInvalid, "skip-invalid", false, "leave out bad features, with a warning, instead of failing")
}

func importCommand() *cobra.Command {
	var im importer
	cmd := &cobra.Command{
		Use:   "import FILE...",
		Short: "Create or replace a collection from each file",
		Args:  cobra.MinimumNArgs(1),
		Long: "Create or replace a collection from each file. A file may be GeoJSON, CSV, GeoPackage,\n" +
			"FlatGeobuf, GeoParquet, KML, GPX, TopoJSON, Esri JSON, a shapefile (its .shp, its folder\n" +
			"or a zip), or - for standard input. Each import is all or nothing.",
	}
	im.addFlags(cmd.Flags())
	cmd.Flags().StringVar(&im.collection, "collection", "", "the collection's `name` (default: from the file's)")
	cmd.Flags().BoolVar(&im.append, "append", false, "add to the collection, replacing features with equal ids")
	t := &target{creates: true}
	return t.bind(cmd, func(c *client.Client, paths []string) error { return im.run(cmd, c, paths) })
}

func (im *importer) run(cmd *cobra.Command, c *client.Client, paths []string) error {
	names, err := im.collectionNames(paths)
	if err != nil {
		return err
	}
	for i, path := range paths {
		if err := im.send(cmd, c, path, names[i]); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	return nil
}

// collectionNames returns the collection that each file goes to.
func (im *importer) collectionNames(paths []string) ([]string, error) {
	names := make([]string, len(paths))
	firstFile := map[string]string{}
	for i, path := range paths {
		if path == "-" && im.collection == "" {
			return nil, errors.New("standard input needs a name; use plat import - --collection NAME")
		}
		names[i] = cmp.Or(im.collection, client.CollectionName(path))
		if other, taken := firstFile[names[i]]; taken && !im.append {
			return nil, fmt.Errorf("%s would replace %s as collection %q; use plat import --append to merge them",
				path, other, names[i])
		}
		firstFile[names[i]] = path
	}
	return names, nil
}

func (im *importer) send(cmd *cobra.Command, c *client.Client, path, name string) error {
	query := url.Values{"skip-invalid": {fmt.Sprint(im.skipInvalid)}}
	for i, value := range im.options {
		if value != "" {
			query.Set(uploadOptions[i].name, value)
		}
	}
	method := http.MethodPut
	if im.append {
		method = http.MethodPost
	}
	upload, err := client.OpenUpload(path)
	if err != nil {
		return err
	}
	defer func() { _ = upload.Close() }()
	var result struct {
		Created  bool
		Count    int
		Replaced int
		Warnings []features.Warning
	}
	body, done := withProgress(upload, name, upload.Size)
	err = c.JSON(cmd.Context(), method, client.CollectionPath(name)+"/items", query, body, &result)
	done()
	if err != nil {
		return err
	}
	switch {
	case result.Replaced > 0:
		say(cmd.OutOrStdout(), "%s: %d features, of which %d replaced one with the same id", name, result.Count, result.Replaced)
	case result.Created || im.append:
		say(cmd.OutOrStdout(), "%s: %d features", name, result.Count)
	default:
		say(cmd.OutOrStdout(), "%s: %d features, in place of those it had", name, result.Count)
	}
	for _, w := range result.Warnings {
		places := printable(strings.Join(w.Places, "; "))
		say(cmd.ErrOrStderr(), "  warning (%s, %d×): %s %s", w.Kind, w.Count, w.Message, places)
	}
	return nil
}
