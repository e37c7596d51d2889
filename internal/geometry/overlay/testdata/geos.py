"""Judges overlays by GEOS. Reads one JSON case a line, and prints what is wrong with each."""

import json
import sys
from fractions import Fraction
from itertools import combinations, pairwise

from osgeo import gdal, ogr

gdal.PushErrorHandler("CPLQuietErrorHandler")


def read(geometry):
    return ogr.CreateGeometryFromJson(json.dumps(geometry))


def parts(shape, dimension):
    if ogr.GT_IsSubClassOf(shape.GetGeometryType(), ogr.wkbGeometryCollection):
        return [part for member in shape for part in parts(member, dimension)]
    return [shape] if not shape.IsEmpty() and shape.GetDimension() == dimension else []


def area(shape):
    return sum(part.GetArea() for part in parts(shape, 2))


def exact_area(shapes, needed):
    """The area in at least so many of the polygons, summed over upright strips in which no edges cross."""
    edges = []
    for number, shape in enumerate(shapes):
        for ring in (ring for part in parts(shape, 2) for ring in part):
            for ends in pairwise(ring.GetPoints()):
                (west, y0), (east, y1) = sorted((Fraction(x), Fraction(y)) for x, y in ends)
                if west < east:
                    slope = (y1 - y0) / (east - west)
                    edges.append((west, east, slope, y0 - slope * west, number))
    stops = {x for edge in edges for x in edge[:2]}
    for a, b in combinations(edges, 2):
        if a[2] != b[2] and max(a[0], b[0]) < (x := (b[3] - a[3]) / (a[2] - b[2])) < min(a[1], b[1]):
            stops.add(x)
    total = 0
    for west, east in pairwise(sorted(stops)):
        x, inside = (west + east) / 2, set()
        heights = sorted((e[2] * x + e[3], e[4]) for e in edges if e[0] < x < e[1])
        for (low, number), (high, _) in pairwise(heights):
            inside ^= {number}
            if len(inside) >= needed:
                total += float(high - low) * float(east - west)
    return total


def faults(case):
    shapes = [read(geometry) for geometry in case["inputs"]]
    answers = {name: read(case[name]) for name in ("union", "intersection")}
    for name, answer in answers.items():
        if not answer.IsValid():
            yield f"the {name} is invalid"
    if not all(shape.IsValid() for shape in shapes):
        return
    union = shapes[0]
    for shape in shapes[1:]:
        union = None if union is None else union.Union(shape)
    for name, by_geos, inputs, needed in (
        ("union", union, shapes, 1),
        ("intersection", shapes[0].Intersection(shapes[1]), shapes[:2], 2),
    ):
        got = area(answers[name])
        # GEOS itself loses or gains a sliver now and then, so slow, exact arithmetic has the last word.
        if by_geos is None or abs(got - area(by_geos)) > case["tolerance"]:
            want = exact_area(inputs, needed)
            if abs(got - want) > case["tolerance"]:
                yield f"the {name}'s area is {got}, not {want}"


for line in sys.stdin:
    each = json.loads(line)
    for fault in faults(each):
        print(f"{each['name']}: {fault}")
