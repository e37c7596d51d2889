package api

import (
	"net/http"
	"net/url"

	"plat/api/internal/call"
	"plat/api/internal/guard"
	"plat/features"
)

// route is one method on one path.
type route struct {
	method, path string
	handle       call.Handler
	// params lists the query parameters that it takes, besides f.
	params string
	// formats lists the values of f that it takes, besides json.
	formats string
	// needs is by default Read for a GET, and Write for the rest.
	needs guard.Access
}

func (r *route) access() guard.Access {
	switch {
	case r.needs != 0:
		return r.needs
	case r.method == http.MethodGet:
		return guard.Read
	}
	return guard.Write
}

const (
	collectionPath = "/collections/:collection"
	itemsPath      = collectionPath + "/items"
	featurePath    = itemsPath + "/*id"
	similarPath    = collectionPath + "/similar"
	joinPath       = collectionPath + "/join/:right"
	dissolvePath   = collectionPath + "/dissolve"
)

func collectionURL(name string) string { return "/collections/" + url.PathEscape(name) }

func featureURL(collection string, id features.ID) string {
	return collectionURL(collection) + "/items/" + url.PathEscape(id.String())
}

func (s *Server) routes() []route {
	var (
		listItems  = call.Timed(s.listItems)
		search     = call.Timed(s.search)
		nearest    = s.offeringFiles(call.Timed(s.nearest))
		similar    = s.offeringFiles(call.Timed(s.similar))
		statistics = call.Timed(s.statistics)
		join       = s.offeringFiles(call.Behind(s.gates.Joins, call.Timed(s.join)))
		dissolve   = s.offeringFiles(call.Behind(s.gates.Joins, call.Timed(s.dissolve)))
		export     = call.Behind(s.gates.Exports, call.Timed(s.export))
		backup     = call.Behind(s.gates.Exports, s.backup)
		check      = call.Behind(s.gates.Exports, s.check)
		files      = fileFormats()
	)
	return []route{
		{method: "GET", path: "/", handle: s.landing, formats: "html", needs: guard.Open},
		{method: "GET", path: "/page/*file", handle: s.pageFile, needs: guard.Open},
		{method: "GET", path: "/conformance", handle: s.conformance},
		{method: "GET", path: "/api", handle: s.definition, formats: "yaml html"},
		{method: "GET", path: "/healthz", handle: s.health, needs: guard.Open},
		{method: "GET", path: "/readyz", handle: s.readiness, needs: guard.Open},
		{method: "GET", path: "/metrics", handle: s.sendMetrics},
		{method: "GET", path: "/cluster", handle: s.describeCluster},
		{method: "GET", path: "/backup", handle: backup, needs: guard.Operate},
		{method: "GET", path: "/check", handle: check, needs: guard.Operate},

		{method: "GET", path: "/collections", handle: s.listCollections},
		{method: "GET", path: collectionPath, handle: s.getCollection},
		{method: "PATCH", path: collectionPath, handle: s.patchCollection},
		{method: "DELETE", path: collectionPath, handle: s.dropCollection},
		{method: "POST", path: collectionPath + "/repack", handle: s.repack},
		{method: "GET", path: collectionPath + "/queryables", handle: s.queryables},
		{method: "GET", path: collectionPath + "/sortables", handle: s.sortables},
		{method: "GET", path: collectionPath + "/schema", handle: s.featureSchema},
		{method: "GET", path: collectionPath + "/properties/*name", handle: statistics, params: statisticsParams},
		{method: "GET", path: collectionPath + "/index", handle: s.describeIndex, params: "level bbox"},
		{method: "GET", path: collectionPath + "/export", handle: export, params: exportParams, formats: files},

		{method: "GET", path: itemsPath, handle: listItems, params: itemsParams, formats: "csv"},
		{
			method: "POST", path: collectionPath + "/search", handle: search,
			params: itemsParams, formats: "csv", needs: guard.Read,
		},
		{method: "PUT", path: itemsPath, handle: s.upload, params: uploadParams},
		{method: "POST", path: itemsPath, handle: s.upload, params: uploadParams},
		{method: "GET", path: featurePath, handle: s.getFeature, params: "crs properties " + changeParams},
		{method: "PUT", path: featurePath, handle: s.putFeature, params: "antimeridian"},
		{method: "PATCH", path: featurePath, handle: s.patchFeature, params: "antimeridian"},
		{method: "DELETE", path: featurePath, handle: s.deleteFeature},

		{method: "GET", path: collectionPath + "/nearest", handle: nearest, params: nearestParams, formats: files},
		{method: "GET", path: similarPath, handle: similar, params: similarParams + " feature", formats: files},
		{method: "POST", path: similarPath, handle: similar, params: similarParams, formats: files, needs: guard.Read},
		{method: "GET", path: joinPath, handle: join, params: joinParams + " max-zoom", formats: files},
		{method: "POST", path: joinPath, handle: s.synced(join), params: joinParams + " into"},
		{method: "GET", path: dissolvePath, handle: dissolve, params: dissolveParams + " max-zoom", formats: files},
		{method: "POST", path: dissolvePath, handle: s.synced(dissolve), params: dissolveParams + " into"},

		{method: "GET", path: "/tiles/:collection/:z/:x/:y", handle: s.xyzTile, params: tileSetParams + " color"},
		{method: "GET", path: "/tiles/:collection/tilejson.json", handle: s.tileJSON, params: tileSetParams},
		{method: "GET", path: "/tiles/:collection/style.json", handle: s.style, params: tileSetParams},
		{method: "GET", path: "/tileMatrixSets", handle: s.listMatrixSets},
		{method: "GET", path: matrixSetPath, handle: s.getMatrixSet},
		{method: "GET", path: collectionPath + "/tiles", handle: s.listTileSets},
		{method: "GET", path: tileSetPath, handle: s.getTileSet, params: tileSetParams},
		{method: "GET", path: tileSetPath + "/:z/:y/:x", handle: s.ogcTile, params: tileSetParams, formats: "mvt"},
		{method: "GET", path: "/changes", handle: s.changes},
	}
}
