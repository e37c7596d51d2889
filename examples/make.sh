#!/bin/sh
# Rebuilds the examples from Debian's gdal-bin, python3-geopandas and libmagics++-data.
set -eu
cd "$(dirname "$0")"

convert() { # name, decimals, source, SQL
	ogr2ogr -f GeoJSON -lco COORDINATE_PRECISION="$2" \
		-dialect sqlite -sql "$4" /vsistdout/ "$3" |
		python3 -c '
import json, sys
lines = (json.dumps(f, ensure_ascii=False, separators=(",", ":")) for f in json.load(sys.stdin)["features"])
print("{\"type\":\"FeatureCollection\",\"features\":[\n" + ",\n".join(lines) + "\n]}")' >"$1.geojson"
}

convert countries 7 /usr/lib/python3/dist-packages/geopandas/datasets/naturalearth_lowres/naturalearth_lowres.shp \
	"SELECT name, iso_a3, continent, CAST(pop_est AS INTEGER) AS population,
	 CollectionExtract(MakeValid(SnapToGrid(geometry, 0.0001)), 3) AS geometry FROM naturalearth_lowres"
convert rivers 7 /usr/share/magics/50m/ne_50m_rivers_lake_centerlines.shp \
	"SELECT name, MIN(scalerank) AS rank, ST_LineMerge(ST_Union(SnapToGrid(geometry, 0.001))) AS geometry FROM ne_50m_rivers_lake_centerlines
	 WHERE scalerank <= 5 AND name <> '' AND geometry IS NOT NULL GROUP BY name"
convert places 4 /usr/share/magics/10m/ne_10m_populated_places_simple.shp \
	"SELECT name, adm0name AS country, pop_max AS population, geometry FROM ne_10m_populated_places_simple
	 WHERE pop_max >= 200000 OR adm0cap = 1 ORDER BY pop_max DESC, name"

python3 invent.py
