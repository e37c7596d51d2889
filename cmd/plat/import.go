package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"plat/cmd/plat/internal/client"
	"plat/cmd/plat/internal/files"
	"plat/cmd/plat/internal/terminal"
	"plat/cmd/plat/internal/usage"
	"plat/features"
)

// uploadOptions are flags with the names and meanings of the upload route's parameters.
var uploadOptions = [...]struct{ name, usage string }{
	{"index", "the `kind` of index: hilbert (the default), rstar, rplus, kd, quadtree, grid and more"},
	{"source-crs", "the coordinate `system`, as WKT or a code such as EPSG:27700, overriding the file's"},
	{"encoding", "the text `encoding`, such as shift_jis or 1251, overriding the file's"},
	{"layer", "the `name` of the layer, table or object to take, where there are several"},
	{"geometry-columns", "a table's `column` of geometry, or its two of coordinates as x,y"},
	{"id-property", "take each feature's id from this `property`"},
	{"time-property", "the `property` that datetime queries test"},
	{"time-format", "the `format` of times: day-first, month-first, epoch-seconds or epoch-milliseconds"},
	{"antimeridian", "the `way` of edges of over 180°: split takes the short one, and keep the long"},
	{"indexed-properties", "the `properties`, with commas, whose indexes are kept ready from each start"},
	{"similarity-index", "the `kind` of index for similarity search: auto (the default), scan, xtree, va and more"},
	{"priority-property", "the `property` whose highest value wins where features compete for a pixel of a tile"},
}

// foldersRead follows formatsRead in a help text.
const foldersRead = "A folder stands for the one layer in it, or the one that --layer names."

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
		Long: "Create or replace a collection from each file; - is standard input.\n" +
			"Each import is all or nothing.\n\n" + formatsRead + "\n" + foldersRead,
		Example: usage.Examples(
			"plat import roads.gpkg",
			"plat import city.gpkg --layer parks",
			"plat import towns.csv --source-crs EPSG:27700 --server "+defaultServer),
		Args:    usage.Takes(1, usage.Unlimited, "the files to import"),
		PreRunE: func(_ *cobra.Command, paths []string) error { return im.checkFiles(paths) },
	}
	im.addFlags(cmd.Flags())
	cmd.Flags().StringVar(&im.collection, "collection", "",
		"the collection's `name` (default: from the file's, and its layer's)")
	cmd.Flags().BoolVar(&im.append, "append", false, "add to the collection, replacing features with equal ids")
	t := &target{creates: true}
	return t.bind(cmd, func(c *client.Client, paths []string) error { return im.run(cmd, c, paths) })
}

// checkFiles finds the slips among the files before a data folder is made or any of them is imported.
func (im *importer) checkFiles(paths []string) error {
	for _, path := range paths {
		if path == "-" && im.collection == "" {
			return errors.New("standard input needs a name; use plat import - --collection NAME")
		}
		if err := files.CheckInput(path); path != "-" && err != nil {
			return err
		}
		if im.collectionName(path) == "" {
			return fmt.Errorf("%s has no letter or digit to name a collection by; add --collection NAME",
				terminal.Shown(path))
		}
	}
	if err := im.checkNames(paths); err != nil && !im.append {
		return fmt.Errorf("%w; add --append to merge them, or import each with its own --collection", err)
	}
	return nil
}

// checkNames refuses two files for one collection.
func (im *importer) checkNames(paths []string) error {
	names := im.collectionNames(paths)
	for i, name := range names {
		if first := slices.Index(names, name); first < i {
			return fmt.Errorf("%s would replace %s as collection %q", terminal.Shown(paths[i]),
				terminal.Shown(paths[first]), name)
		}
	}
	return nil
}

// collectionNames returns the collection that each file goes to.
func (im *importer) collectionNames(paths []string) []string {
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = im.collectionName(path)
	}
	return names
}

func (im *importer) collectionName(path string) string {
	return cmp.Or(im.collection, client.LayerName(path, im.option("layer")))
}

// option returns the value of one of uploadOptions.
func (im *importer) option(name string) string {
	for i, option := range uploadOptions {
		if option.name == name {
			return im.options[i]
		}
	}
	return ""
}

func (im *importer) run(cmd *cobra.Command, c *client.Client, paths []string) error {
	for i, name := range im.collectionNames(paths) {
		if err := im.send(cmd, c, paths[i], name); err != nil {
			return err
		}
	}
	return nil
}

// importResult is the server's answer to an upload.
type importResult struct {
	Created  bool
	Count    int
	Replaced int
	Warnings []features.Warning
}

// send imports one file, and prints the outcome.
func (im *importer) send(cmd *cobra.Command, c *client.Client, path, name string) error {
	if err := files.CheckInput(path); path != "-" && err != nil {
		return err
	}
	result, err := im.upload(cmd.Context(), c, path, name)
	if err != nil {
		return fmt.Errorf("%s: %w", terminal.Shown(path), err)
	}
	out := cmd.OutOrStdout()
	switch count := terminal.Counted(result.Count); {
	case result.Replaced > 0:
		terminal.Say(out, "%s: %s, of which %d replaced one with the same id", name, count, result.Replaced)
	case result.Created || im.append:
		terminal.Say(out, "%s: %s", name, count)
	default:
		terminal.Say(out, "%s: %s, in place of those it had", name, count)
		if im.mayHaveReplacedAnotherLayer(path, name) {
			terminal.Say(cmd.ErrOrStderr(), "  note: every layer of %s goes to %s; to keep several, give each a --collection",
				terminal.Shown(path), name)
		}
	}
	for _, w := range result.Warnings {
		terminal.Say(cmd.ErrOrStderr(), "  warning (%s, %d×): %s", w.Kind, w.Count, client.AsFlags(w.Message))
		if len(w.Places) > 0 {
			terminal.Say(cmd.ErrOrStderr(), "    %s", strings.Join(w.Places, "; "))
		}
	}
	return nil
}

// mayHaveReplacedAnotherLayer reports whether a layer was chosen, and its collection's name does not show which.
func (im *importer) mayHaveReplacedAnotherLayer(path, name string) bool {
	layer := im.option("layer")
	return layer != "" && im.collection == "" && name == client.CollectionName(path) && !strings.EqualFold(name, layer)
}

func (im *importer) upload(ctx context.Context, c *client.Client, path, name string) (result importResult, err error) {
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
		return result, err
	}
	defer func() { _ = upload.Close() }()
	body, done := terminal.WithProgress(upload, name, upload.Size)
	defer done()
	err = c.JSON(ctx, method, client.CollectionPath(name)+"/items", query, body, &result)
	return result, c.Unrouted(err)
}
