#!/usr/bin/python3
"""Writes this folder's tables from the EPSG Dataset (IOGP) and Esri's codes, as PROJ ships them.

Needs Debian's proj-data, python3-pyproj and python3-numpy.
"""

import math
import re
import sqlite3
import statistics
import warnings
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy
import pyproj
from pyproj.transformer import TransformerGroup

HERE = Path(__file__).parent
DB = sqlite3.connect(f"file:{pyproj.datadir.get_data_dir()}/proj.db?mode=ro", uri=True)
CREDIT = "# Derived by generate.py from the EPSG Dataset, copyright IOGP, and Esri's codes, copyright Esri.\n"
SECOND = math.radians(1 / 3600)
WGS84 = pyproj.CRS.from_epsg(4326)

# Datums that differ from another only in their prime meridian, and share its row.
SAME_AS = {"6807": "6275", "6805": "6312", "6801": "6149"}
# Datums that are taken for WGS 84 whatever shifts the dataset has.
MODERN = re.compile(
    "International Terrestrial|World Geodetic System 1984|European Terrestrial|North American Datum 1983|NAD83|"
    "China 2000|Popular Vis"
)

# The names in methods.go, by PROJ's. Lambert Conic Conformal (2SP Belgium) is left out because PROJ
# ignores its rotation, so that a file's positions would be 750 m in doubt.
METHODS = {
    "Transverse Mercator": "tmerc",
    "Transverse Mercator 3D": "tmerc",
    "Transverse Mercator (South Orientated)": "tmercsouth",
    "Lambert Conic Conformal (1SP)": "lcc",
    "Lambert Conic Conformal (2SP)": "lcc",
    "Lambert Conic Conformal (2SP Michigan)": "lcc",
    "Lambert Conic Conformal (West Orientated)": "lccwest",
    "Albers Equal Area": "albers",
    "Equidistant Conic": "eqdc",
    "Lambert Azimuthal Equal Area": "laea",
    "Lambert Azimuthal Equal Area (Spherical)": "laeasphere",
    "Modified Azimuthal Equidistant": "aeqd",
    "Azimuthal Equidistant": "aeqd",
    "Guam Projection": "guam",
    "Mercator (variant A)": "merc",
    "Mercator (variant B)": "merc",
    "Popular Visualisation Pseudo Mercator": "webmerc",
    "Lambert Cylindrical Equal Area": "cea",
    "Lambert Cylindrical Equal Area (Spherical)": "cea",
    "Equidistant Cylindrical": "eqc",
    "Equidistant Cylindrical (Spherical)": "eqc",
    "Polar Stereographic (variant A)": "polar",
    "Polar Stereographic (variant B)": "polar",
    "Stereographic": "stere",
    "Oblique Stereographic": "double",
    "Hotine Oblique Mercator (variant A)": "hotine",
    "Hotine Oblique Mercator (variant B)": "hotinecentre",
    "Laborde Oblique Mercator": "laborde",
    "Krovak": "krovak",
    "Krovak (North Orientated)": "krovak",
    "Cassini-Soldner": "cassini",
    "Hyperbolic Cassini-Soldner": "hypercassini",
    "American Polyconic": "polyconic",
    "Colombia Urban": "urban",
    "New Zealand Map Grid": "nzmg",
    "Bonne": "bonne",
    "Sinusoidal": "sinusoidal",
    "Mollweide": "mollweide",
    "Equal Earth": "equalearth",
}
PARAMETERS = [  # EPSG's codes, in the order of definition.parameters.
    {"8801", "8811", "8821"},
    {"8802", "8812", "8822", "8833"},
    {"8823", "8832", "8818"},
    {"8824"},
    {"8805", "8815", "8819", "1038"},
    {"8806", "8816", "8826"},
    {"8807", "8817", "8827"},
    {"8813", "1036"},
    {"8814"},
    {"1039"},
]


@dataclass
class Shift:
    accuracy: float
    area: tuple
    # values are as TOWGS84 has them, and metres is how far they move the middle of the area.
    values: list
    metres: float


@dataclass
class Datum:
    crs: pyproj.CRS
    shifts: list = field(default_factory=list)
    is_wgs84: bool = False
    keys: list = field(default_factory=list)

    @property
    def is_geocentric(self) -> bool:
        ellipsoid = self.crs.ellipsoid
        return abs(ellipsoid.semi_major_metre - 6378137) < 1 and ellipsoid.inverse_flattening > 0


def number(value: float | None) -> str:
    return "" if value is None else f"{value:.13g}"


def meridian(crs: pyproj.CRS) -> float:
    return math.degrees(crs.prime_meridian.longitude * crs.prime_meridian.unit_conversion_factor)


def width(area: tuple) -> float:
    return area[2] - area[0] + 360 * (area[2] < area[0])


def middle(area: tuple) -> tuple[float, float]:
    return (area[0] + width(area) / 2 + 180) % 360 - 180, (area[1] + area[3]) / 2


def cartesian(crs: pyproj.CRS, lon: float, lat: float) -> numpy.ndarray:
    lon, lat = math.radians(lon), math.radians(lat)
    a, b = crs.ellipsoid.semi_major_metre, crs.ellipsoid.semi_minor_metre
    normal = a * a / math.hypot(a * math.cos(lat), b * math.sin(lat))
    across = normal * math.cos(lat)
    return numpy.array([across * math.cos(lon), across * math.sin(lon), normal * (b / a) ** 2 * math.sin(lat)])


def helmert_matrix(step: str) -> numpy.ndarray:
    """A helmert or molobadekas step of a pipeline, as a 4×4 matrix."""
    given = defaultdict(float, {name: float(value) for name, value in re.findall(r"\b(\w+)=(-?[\d.][\d.e+-]*)", step)})
    turn = -SECOND if "coordinate_frame" in step else SECOND
    rx, ry, rz = (given[name] * turn for name in ("rx", "ry", "rz"))
    linear = (1 + given["s"] / 1e6) * numpy.array([[1, -rz, ry], [rz, 1, -rx], [-ry, rx, 1]])
    pivot = numpy.array([given["px"], given["py"], given["pz"]])
    matrix = numpy.identity(4)
    matrix[:3, :3] = linear
    matrix[:3, 3] = numpy.array([given["x"], given["y"], given["z"]]) + (pivot - linear @ pivot)
    return numpy.linalg.inv(matrix) if "inv" in step.split() else matrix


def as_shift(crs: pyproj.CRS, operation: pyproj.Transformer) -> Shift:
    """An operation of any number of steps as one Helmert transformation."""
    matrix = numpy.identity(4)
    for step in operation.definition.split(" step "):
        if re.search("proj=(helmert|molobadekas)", step):
            matrix = helmert_matrix(step) @ matrix
    scale = numpy.trace(matrix[:3, :3]) / 3
    rotation = [(matrix[i, j] - matrix[j, i]) / 2 / scale / SECOND for i, j in ((2, 1), (0, 2), (1, 0))]

    # What other steps do, such as an offset in degrees, becomes a translation that is right amid the area.
    area = operation.area_of_use.bounds
    lon, lat = middle(area)
    unit = math.degrees(crs.axis_info[0].unit_conversion_factor)
    target = operation.transform((lon - meridian(crs)) / unit, lat / unit, errcheck=True)
    missing = cartesian(WGS84, *target) - (matrix @ [*cartesian(crs, lon, lat), 1])[:3]
    up = cartesian(WGS84, *target) / numpy.linalg.norm(cartesian(WGS84, *target))
    vertical = missing @ up
    translation = matrix[:3, 3]
    if numpy.linalg.norm(missing - up * vertical) > 0.5 + abs(vertical) / 250:  # The radius is not quite vertical.
        translation = translation + missing
    values = [round(v, 7) + 0.0 for v in (*translation, *rotation, (scale - 1) * 1e6)]
    accuracy = operation.accuracy if operation.accuracy >= 0 else 999
    return Shift(accuracy, area, values, WGS84.get_geod().inv(lon, lat, *target)[2])


def find_shifts(crs: pyproj.CRS) -> list[Shift]:
    """The ways to WGS 84 that PROJ knows and that need no grid, in the order in which it would choose."""
    with warnings.catch_warnings(action="ignore"):  # Of missing grids.
        operations = TransformerGroup(crs, WGS84, always_xy=True).transformers
    usable = [o for o in operations if o.area_of_use and not re.search("Ballpark|grids=", o.description + o.definition)]
    shifts = []
    for shift in sorted((as_shift(crs, o) for o in usable), key=lambda s: s.accuracy):
        if all(shift.area != better.area for better in shifts):
            shifts.append(shift)
    return shifts


def read_datums() -> dict[str, Datum]:
    datums = {}
    for authority, code, datum in DB.execute(
        """SELECT c.auth_name, c.code, CAST(c.datum_code AS TEXT) FROM geodetic_crs c
           JOIN geodetic_datum d ON d.auth_name = c.datum_auth_name AND d.code = c.datum_code
           JOIN ellipsoid e ON e.auth_name = d.ellipsoid_auth_name AND e.code = d.ellipsoid_code
           WHERE c.auth_name IN ('EPSG', 'ESRI') AND c.type LIKE 'geographic%' AND e.celestial_body_code = 'EARTH'
           ORDER BY c.auth_name, c.deprecated, c.type, c.code"""
    ):
        if datum in datums or datum in SAME_AS:
            continue
        d = datums[datum] = Datum(pyproj.CRS.from_authority(authority, code))
        same_axis = abs(d.crs.ellipsoid.semi_major_metre - 6378137) < 1
        if same_axis and MODERN.search(d.crs.datum.name.replace("_", " ")):
            d.is_wgs84 = True
            continue
        shifts = find_shifts(d.crs)
        d.is_wgs84 = same_axis and bool(shifts) and all(s.metres < 3.5 for s in shifts)
        if not d.is_wgs84:
            d.shifts = shifts
    return datums


def name_datums(datums: dict[str, Datum]) -> None:
    """Gives each name, as datumKey simplifies it, to the datum with the best claim on each ellipsoid and meridian."""
    taken = set()
    for code, name in DB.execute(
        """SELECT CAST(d.code AS TEXT), n.name FROM (
               SELECT auth_name, code, name, 1 AS rank FROM geodetic_datum
               UNION ALL SELECT auth_name, code, alt_name, IIF(source = 'ESRI', 2, 4) FROM alias_name
                   WHERE table_name = 'geodetic_datum'
               UNION ALL SELECT datum_auth_name, datum_code, name, 3 FROM geodetic_crs
                   WHERE auth_name = 'EPSG' AND type = 'geographic 2D' AND NOT deprecated
           ) n JOIN geodetic_datum d USING (auth_name, code) WHERE d.auth_name IN ('EPSG', 'ESRI')
           ORDER BY d.auth_name, d.deprecated, n.rank, d.code, n.name"""
    ):
        if datum := datums.get(SAME_AS.get(code, code)):
            key = re.sub("[^a-z0-9+]", "", name.removeprefix("D_").lower()).removesuffix("ensemble")
            claim = key, round(datum.crs.ellipsoid.semi_major_metre), meridian(datum.crs)
            if key and claim not in taken:
                taken.add(claim)
                datum.keys.append(key)


def likely_error(datum: Datum, datums: dict[str, Datum]) -> str:
    """For a datum with no shift: the median shift of the five nearest datums of its sort, to one digit."""
    if datum.shifts or datum.is_wgs84:
        return ""
    if datum.is_geocentric:
        return "2"
    here, geod = middle(datum.crs.area_of_use.bounds), WGS84.get_geod()
    known = [d.shifts[0] for d in datums.values() if d.shifts and not d.is_geocentric]
    nearest = sorted(known, key=lambda s: geod.inv(*here, *middle(s.area))[2])[:5]
    return number(float(f"{statistics.median(s.metres for s in nearest):.1g}"))


def axes(crs: pyproj.CRS) -> str:
    """The axes' directions in the authority's order. About a pole, only their names tell."""
    first, second = crs.axis_info[:2]
    if first.direction == second.direction:
        return "ne" if first.name.startswith("Northing") else "en"
    return first.direction[0] + second.direction[0]


def describe(crs: pyproj.CRS) -> list[str] | None:
    unit, operation = crs.axis_info[0].unit_conversion_factor, crs.coordinate_operation
    start = [number(meridian(crs) or None), axes(crs)]
    if not operation:
        return [*start, number(math.degrees(unit)), "lonlat"]
    if operation.method_name not in METHODS:
        return None
    values = {p.code: p.value * p.unit_conversion_factor for p in operation.params}
    values |= {p.code: math.degrees(values[p.code]) for p in operation.params if p.unit_category == "angular"}
    if any(value and not any(code in codes for codes in PARAMETERS) for code, value in values.items()):
        return None
    cells = (number(next((values[c] for c in codes if c in values), None)) for codes in PARAMETERS)
    return [*start, number(unit), METHODS[operation.method_name], *cells]


def rounded_area(crs: pyproj.CRS) -> list[float]:
    """Outwards to a tenth of a degree, which keeps the table small. PROJ gives -1000 for an unknown edge."""
    if not crs.area_of_use or crs.area_of_use.south < -90:
        return [-180, -90, 180, 90]
    area = crs.area_of_use.bounds
    edges = [way(round(edge * 10, 6)) / 10 for way, edge in zip([math.floor] * 2 + [math.ceil] * 2, area)]
    return [-180, edges[1], 180, edges[3]] if width(area) > 359.8 else edges


def read_systems(datums: dict[str, Datum]) -> dict[int, list[str]]:
    """Each system's row. Esri's codes lie above EPSG's, but for a few that EPSG has since taken."""
    systems = {}
    for authority, code, datum in DB.execute(
        """SELECT auth_name, code, CAST(datum_code AS TEXT) FROM geodetic_crs WHERE type LIKE 'geographic%'
           UNION ALL SELECT p.auth_name, p.code, CAST(g.datum_code AS TEXT) FROM projected_crs p
               JOIN geodetic_crs g ON g.auth_name = p.geodetic_crs_auth_name AND g.code = p.geodetic_crs_code
           ORDER BY 1"""
    ):
        datum = SAME_AS.get(datum, datum)
        ours = authority == "EPSG" or authority == "ESRI" and int(code) > 32767
        if not ours or datum not in datums:
            continue
        crs = pyproj.CRS.from_authority(authority, code)
        if row := describe(crs):
            systems[int(code)] = [datum, " ".join(map(number, rounded_area(crs))), *row]
    for code, horizontal in DB.execute("SELECT code, horiz_crs_code FROM compound_crs WHERE auth_name = 'EPSG'"):
        if int(horizontal) in systems:
            systems[int(code)] = systems[int(horizontal)]
    return systems


def write(name: str, heading: str, rows: list[list]) -> None:
    lines = ("\t".join(map(str, row)).rstrip("\t") + "\n" for row in rows)
    (HERE / name).write_text(f"{CREDIT}# {heading}\n{''.join(lines)}")


def main() -> None:
    datums = dict(sorted(read_datums().items()))
    name_datums(datums)
    rows = []
    for code, d in datums.items():
        figures = d.crs.ellipsoid.semi_major_metre, d.crs.ellipsoid.inverse_flattening, meridian(d.crs)
        rows.append([code, *map(number, figures), likely_error(d, datums), ",".join(["", *d.keys, ""])])
    write("datums.tsv", "code, semi-major axis, inverse flattening, prime meridian, likely error (m), names", rows)
    shifts = [(code, s) for code, d in datums.items() for s in d.shifts]
    write(
        "shifts.tsv",
        "datum, accuracy, west, south, east, north, translation (m), rotation (seconds), scale (ppm)",
        [[code, *(f"{v:.8g}" for v in (s.accuracy, *s.area, *s.values))] for code, s in shifts],
    )
    write(
        "systems.tsv",
        "code, datum, area of use, prime meridian, axes, unit, method, parameters (degrees and metres)",
        [[code, *row] for code, row in sorted(read_systems(datums).items())],
    )


main()
