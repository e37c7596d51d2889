#!/usr/bin/python3
"""Prints a JSON line per system: its spellings, and points with the lon/lat that GDAL gives them."""

import json
import random
import sys

from osgeo import gdal, osr

osr.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
random.seed(1)


def system(text: str) -> osr.SpatialReference:
    srs = osr.SpatialReference()
    srs.SetFromUserInput(text)
    srs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return srs


for name in sys.argv[1:]:
    srs = system(name)
    area = srs.GetAreaOfUse()
    there = osr.CoordinateTransformation(system("EPSG:4326"), srs)
    back = osr.CoordinateTransformation(srs, system("EPSG:4326"))
    points = []
    for _ in range(20):
        lon = area.west_lon_degree + (area.east_lon_degree - area.west_lon_degree) % 360.001 * random.uniform(0.1, 0.9)
        lat = area.south_lat_degree + (area.north_lat_degree - area.south_lat_degree) * random.uniform(0.1, 0.9)
        x, y, _ = there.TransformPoint((lon + 180) % 360 - 180, lat)
        points.append([x, y, *back.TransformPoint(x, y)[:2]])
    spellings = [srs.ExportToWkt([f"FORMAT={form}"]) for form in ("WKT1_GDAL", "WKT1_ESRI", "WKT2_2019")]
    print(json.dumps({"name": name, "spellings": spellings + [name] * name.startswith("EPSG"), "points": points}))
