#!/usr/bin/python3
"""Writes datums.tsv, shifts.tsv and systems.tsv from the EPSG Dataset (IOGP), as PROJ ships it.

Needs Debian's python3-pyproj.
"""

import math
import re
import sqlite3
from pathlib import Path

import pyproj

HERE = Path(__file__).parent
DB = sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")
CREDIT = "# Derived from the EPSG Dataset, copyright IOGP, by generate.py.\n"

# The datums that get a shift, by the code of their geographic system on Greenwich.
SHIFTED = [4277, 4267, 4230, 4314, 4289, 4149, 4150, 4275, 4312, 4313, 4301, 4299, 4300, 4121]
# Datums that differ from one of those only in their prime meridian.
SAME_AS = {6807: 6275, 6805: 6312, 6801: 6149}
# Modern datums for which the dataset has no direct shift to tell by.
MODERN = re.compile(r"International Terrestrial|World Geodetic System 1984|European Terrestrial|North American Datum 1983|NAD83|China 2000|Popular Vis")

METHODS = {
    "9807": "tmerc", "9801": "lcc", "9802": "lcc", "9822": "albers", "9820": "laea", "9804": "merc", "9805": "merc",
    "1024": "webmerc", "9810": "polar", "9829": "polar", "9809": "double", "9815": "swiss",
}
PARAMETERS = [  # In the order of definition's fields in definition.go.
    {"8801", "8811", "8821"}, {"8802", "8812", "8822", "8833"}, {"8823", "8832"}, {"8824"}, {"8805", "8815"},
    {"8806", "8816", "8826"}, {"8807", "8817", "8827"}, {"8813"},
]


def number(value: float | None) -> str:
    return "" if value is None else f"{value:.13g}"


def shifts(geographic: int) -> list[tuple]:
    """Each shift to WGS 84 as (accuracy, west, south, east, north, 7 position-vector parameters)."""
    found = []
    for code, method, accuracy, *area in DB.execute(
        """SELECT h.code, h.method_code, h.accuracy, e.west_lon, e.south_lat, e.east_lon, e.north_lat
           FROM helmert_transformation_table h
           JOIN usage u ON u.object_table_name = 'helmert_transformation' AND u.object_auth_name = 'EPSG' AND u.object_code = h.code
           JOIN extent e ON e.auth_name = u.extent_auth_name AND e.code = u.extent_code
           WHERE h.auth_name = 'EPSG' AND h.source_crs_code = ? AND h.target_crs_code = 4326 AND NOT h.deprecated
           AND h.method_code IN (9603, 9606, 9607) AND h.accuracy < 900
           AND NOT EXISTS (SELECT 1 FROM supersession s WHERE s.superseded_code = h.code AND s.same_source_target_crs
                           AND s.superseded_table_name = 'helmert_transformation' AND s.replacement_table_name = 'helmert_transformation')""",
        (geographic,),
    ):
        values = [p.value * p.unit_conversion_factor for p in pyproj.crs.CoordinateOperation.from_epsg(code).params] + [0] * 4
        turn = math.degrees(3600) * (-1 if int(method) == 9607 else 1)
        found.append((accuracy, *area, *values[:3], *(v * turn + 0 for v in values[3:6]), values[6] * 1e6))
    return sorted(found, key=lambda s: (s[0], -((s[3] - s[1]) % 360) * (s[4] - s[2])))


def main() -> None:
    datum_of = dict(DB.execute("SELECT CAST(code AS INT), CAST(datum_code AS INT) FROM geodetic_crs WHERE auth_name = 'EPSG' AND type LIKE 'geographic%'"))
    known = {datum_of[g]: g for g in SHIFTED}
    for code, datum in sorted(datum_of.items()):
        crs, own = pyproj.CRS.from_epsg(code), shifts(code)
        near = own and all(max(map(abs, s[5:8])) < 2.5 for s in own) and own[0][0] <= 3
        if datum not in known and abs(crs.ellipsoid.semi_major_metre - 6378137) < 1 and (near or MODERN.search(crs.datum.name)):
            known[datum] = code

    with (HERE / "datums.tsv").open("w") as out:
        out.write(CREDIT + "# code, semi-major axis, inverse flattening, names\n")
        for datum, code in sorted(known.items()):
            ellipsoid, names = pyproj.CRS.from_epsg(code).ellipsoid, {}
            for each in [datum, *(d for d, same in SAME_AS.items() if same == datum)]:
                for (name,) in DB.execute(
                    """SELECT name FROM geodetic_datum WHERE auth_name = 'EPSG' AND code = ?1
                       UNION ALL SELECT alt_name FROM alias_name WHERE table_name = 'geodetic_datum' AND auth_name = 'EPSG' AND code = ?1
                       UNION ALL SELECT name FROM geodetic_crs WHERE auth_name = 'EPSG' AND datum_code = ?1 AND type = 'geographic 2D' AND NOT deprecated""",
                    (each,),
                ):
                    names[name] = None
            print(datum, number(ellipsoid.semi_major_metre), number(ellipsoid.inverse_flattening), *names, sep="\t", file=out)

    with (HERE / "shifts.tsv").open("w") as out:
        out.write(CREDIT + "# datum, accuracy, west, south, east, north, translation (m), rotation (seconds), scale (ppm)\n")
        for code in SHIFTED:
            for shift in shifts(code):
                print(datum_of[code], *(f"{v:.8g}" for v in shift), sep="\t", file=out)

    with (HERE / "systems.tsv").open("w") as out:
        out.write(CREDIT + "# code, datum, prime meridian, unit, method, parameters (degrees and metres)\n")
        projected = DB.execute("SELECT CAST(code AS INT), CAST(geodetic_crs_code AS INT) FROM projected_crs WHERE auth_name = 'EPSG'")
        for code, base in sorted([*projected, *((g, g) for g in datum_of)]):
            datum = SAME_AS.get(datum_of.get(base), datum_of.get(base))
            if datum in known and (row := describe(pyproj.CRS.from_epsg(code))):
                print("\t".join([str(code), str(datum), *row]).rstrip("\t"), file=out)


def describe(crs: pyproj.CRS) -> list[str] | None:
    meridian = number(math.degrees(crs.prime_meridian.longitude * crs.prime_meridian.unit_conversion_factor) or None)
    unit, operation = crs.axis_info[0].unit_conversion_factor, crs.coordinate_operation
    method = METHODS.get(operation.method_code) if operation else "lonlat"
    directions = {axis.direction for axis in crs.axis_info[:2]}
    if not method or directions != {"east", "north"} and len(directions) > 1:
        return None
    if not operation:
        return [meridian, number(math.degrees(unit)), method]
    values = {p.code: p.value * p.unit_conversion_factor for p in operation.params}
    values |= {p.code: math.degrees(values[p.code]) for p in operation.params if p.unit_category == "angular"}
    if method == "swiss" and not all(math.isclose(values[c], 90) for c in ("8813", "8814")):
        return None
    return [meridian, number(unit), method, *(number(next((values[c] for c in codes if c in values), None)) for codes in PARAMETERS)]


main()
