#!/bin/sh
# Copies the libraries that api/mappage.go names from node_modules to page/lib, where the binary embeds them.
set -eu
cd "$(dirname "$0")"

rm -rf page/lib lib.new
mkdir -p page lib.new
cp node_modules/maplibre-gl/dist/maplibre-gl.css \
	node_modules/maplibre-gl/dist/maplibre-gl.js \
	node_modules/terra-draw/dist/terra-draw.umd.js \
	node_modules/terra-draw-maplibre-gl-adapter/dist/terra-draw-maplibre-gl-adapter.umd.js \
	node_modules/rapidoc/dist/rapidoc-min.js \
	lib.new/
mv lib.new page/lib
