"""Reads files with GDAL, and prints how each differs from the JSON answer of the same stem in that folder."""
import json
import pathlib
import sys

from osgeo import gdal, ogr

gdal.UseExceptions()


def positions(geometry):
    """A shapefile has its own order of vertices, and no single types."""
    if geometry is None:
        return []
    parts = [position for part in geometry for position in positions(part)]
    return sorted(parts + (geometry.GetPoints() or [] if not parts else []))


def expected(path):
    features = {}
    for feature in json.loads(path.read_text())["features"]:
        values = dict(feature["properties"])
        if "distance" in feature:
            values["distance"] = feature["distance"]
        geometry = feature["geometry"] and ogr.CreateGeometryFromJson(json.dumps(feature["geometry"]))
        features[feature["id"]] = (values, positions(geometry))
    return features


def found(path):
    source = ogr.Open(f"/vsizip/{path}" if path.suffix == ".zip" else str(path))
    features = {}
    for layer in source:
        for feature in layer:
            values = feature.items()
            key = values.pop("id", feature.GetFID())
            earlier = features.get(key, (None, []))[1]  # A shapefile splits a collection.
            features[key] = (values, sorted(earlier + positions(feature.GetGeometryRef())))
    return features


def filled(values, name_length):
    return {name[:name_length]: value for name, value in values.items() if value not in (None, "")}


compared = 0
for path in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    if path.suffix == ".json":
        continue
    want = expected(path.with_suffix(".json"))
    got = found(path)
    compared += 1
    if want.keys() != got.keys():
        print(path.name, "has the ids", list(got)[:9], "and not", list(want)[:9])
        continue
    name_length = 10 if path.suffix == ".zip" else None
    for key, (values, places) in want.items():
        if filled(values, name_length) != filled(got[key][0], name_length) or places != got[key][1]:
            print(path.name, key, "is", str(got[key])[:300], "and not", str(want[key])[:300])
            break
print(compared, "compared")
