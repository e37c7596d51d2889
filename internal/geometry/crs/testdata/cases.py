#!/usr/bin/python3
"""Prints a JSON line for each code in the input: its spellings, and what PROJ makes of points in its area."""

import json
import math
import random
import sys

from osgeo import gdal, osr

osr.UseExceptions()
gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")  # Or else GDAL puts another system in place of a deprecated one.
gdal.PushErrorHandler("CPLQuietErrorHandler")


def system(text: str) -> osr.SpatialReference:
    srs = osr.SpatialReference()
    srs.SetFromUserInput(text)
    srs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return srs


def spellings(name: str, srs: osr.SpatialReference) -> dict[str, str]:
    found = {"code": name, "PROJJSON": srs.ExportToPROJJSON()}
    for form in ("WKT1_GDAL", "WKT1_ESRI", "WKT2_2019"):
        try:
            found[form] = srs.ExportToWkt([f"FORMAT={form}"])
        except RuntimeError:
            pass  # WKT 1 has no words for some methods.
    return found


def points(srs: osr.SpatialReference) -> list[dict]:
    """Each point in the system, in degrees from Greenwich on its own datum, and in WGS 84."""
    area, base = srs.GetAreaOfUse(), srs.CloneGeogCS()
    base.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    unit = math.degrees(base.GetAngularUnits())
    meridian = float(base.GetAttrValue("PRIMEM", 1))
    project, to_world = osr.CoordinateTransformation(base, srs), osr.CoordinateTransformation(srs, WORLD)
    width = (area.east_lon_degree - area.west_lon_degree) % 360.001
    found = []
    for _ in range(10):
        lon = (area.west_lon_degree + width * random.uniform(0.1, 0.9) + 180) % 360 - 180
        lat = area.south_lat_degree + (area.north_lat_degree - area.south_lat_degree) * random.uniform(0.1, 0.9)
        x, y, _ = project.TransformPoint((lon - meridian) / unit, lat / unit)
        world = to_world.TransformPoint(x, y)
        if math.isfinite(x + world[0]):
            found.append({"grid": {"x": x, "y": y}, "own": {"x": lon, "y": lat}, "world": dict(zip("xy", world))})
    return found


WORLD = system("EPSG:4326")
for name in sys.stdin.read().split():
    random.seed(name)
    srs = system(name)
    srs.StripVertical()
    try:
        found = points(srs)
    except RuntimeError:
        found = []  # PROJ lacks the method.
    north_first = srs.GetDataAxisToSRSAxisMapping()[0] == 2
    print(json.dumps({"name": name, "spellings": spellings(name, system(name)), "points": found, "northFirst": north_first}))
