#!/bin/sh
# Rebuilds the map page's basemap from Natural Earth, which is in the public domain.
# It needs Debian's gdal-bin and libmagics++-data.
set -eu
cd "$(dirname "$0")"
earth=${NATURAL_EARTH:-/usr/share/magics}

convert() { # source, SQL
	ogr2ogr -f GeoJSONSeq -lco COORDINATE_PRECISION=2 -dialect sqlite -sql "$2" /vsistdout/ "$earth/$1"
}

{
	convert 50m/ne_50m_land.shp \
		"SELECT CollectionExtract(MakeValid(SnapToGrid(SimplifyPreserveTopology(geometry, 0.025), 0.01)), 3) AS geometry
		 FROM ne_50m_land"
	convert 50m/ne_50m_admin_0_boundary_lines_land.shp \
		"SELECT Simplify(geometry, 0.025) AS geometry FROM ne_50m_admin_0_boundary_lines_land"
	convert 10m/ne_10m_populated_places_simple.shp \
		"SELECT name, MIN(scalerank, 8) AS rank, geometry FROM ne_10m_populated_places_simple
		 WHERE scalerank <= 4 OR pop_max >= 300000 OR adm0cap = 1 ORDER BY pop_max DESC, name"
} | python3 -c '
import json, sys
features = (json.loads(line) for line in sys.stdin)
lines = (json.dumps(f, ensure_ascii=False, separators=(",", ":")) for f in features if f["geometry"])
print("{\"type\":\"FeatureCollection\",\"features\":[\n" + ",\n".join(lines) + "\n]}")' >page/map/basemap.json
