"""Writes parcels.geojson and storms.geojson, which are made up, from a seed."""

import json
import math
import random
from pathlib import Path

Position = tuple[float, float]

OUTLINES: dict[str, list[Position]] = {
    "oblong": [(0, 0), (3, 0), (3, 2), (0, 2)],
    "strip": [(0, 0), (5, 0), (5, 1), (0, 1)],
    "wedge": [(0, 0), (4, 0), (0, 3)],
    "L": [(0, 0), (4, 0), (4, 1.5), (1.5, 1.5), (1.5, 4), (0, 4)],
    "T": [(1.5, 0), (2.5, 0), (2.5, 2.5), (4, 2.5), (4, 4), (0, 4), (0, 2.5), (1.5, 2.5)],
    "flag": [(0, 0), (0.5, 0), (0.5, 3), (2.5, 3), (2.5, 5), (0, 5)],
}
METRES_IN_A_DEGREE = 111_195
VILLAGE = (-99.5, 38.7)


def area(ring: list[Position]) -> float:
    return sum(a[0] * b[1] - b[0] * a[1] for a, b in zip(ring, ring[1:] + ring[:1])) / 2


def feature(number: int, properties: dict, kind: str, coordinates: list) -> dict:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "id": number, "properties": properties, "geometry": geometry}


def parcel(number: int, rng: random.Random) -> dict:
    """One of the outlines, a little out of true, at any size and turn, with a house on it."""
    outline = rng.choice(list(OUTLINES))
    ring = [(x - 2 + rng.uniform(-0.05, 0.05), y - 2 + rng.uniform(-0.05, 0.05)) for x, y in OUTLINES[outline]]
    lot_m2 = rng.randrange(400, 1500, 10)
    size = math.sqrt(lot_m2 / area(ring))
    turn = rng.uniform(0, math.tau)
    row, column = divmod(number - 1, 12)
    corners = []
    for x, y in ring + ring[:1]:
        east = 130 * column + size * (x * math.cos(turn) - y * math.sin(turn))
        north = 130 * row + size * (x * math.sin(turn) + y * math.cos(turn))
        lon = VILLAGE[0] + east / METRES_IN_A_DEGREE / math.cos(math.radians(VILLAGE[1]))
        lat = VILLAGE[1] + north / METRES_IN_A_DEGREE
        corners.append([round(lon, 6), round(lat, 6)])
    floor_m2 = rng.randrange(60, 260)
    built = rng.randrange(1920, 2021)
    price = (1500 * floor_m2 + 60 * lot_m2 + 700 * (built - 1920)) * rng.uniform(0.9, 1.1)
    properties = {
        "address": f"{number} Made-up Lane",
        "outline": outline,
        "lot_m2": lot_m2,
        "floor_m2": floor_m2,
        "bedrooms": floor_m2 // 55 + rng.randrange(2),
        "built": built,
        "sold": rng.randrange(2021, 2026),
        "price": int(round(price, -3)),
    }
    return feature(number, properties, "Polygon", [corners])


def storm(number: int, rng: random.Random) -> dict:
    """A track that runs west across the Atlantic, and turns to the north-east sooner or later."""
    lon = rng.uniform(-55, -25)
    lat = rng.uniform(10, 17)
    turning = rng.randrange(6, 16)
    track = []
    for step in range(turning + rng.randrange(6, 11)):
        track.append([round(lon, 1), round(lat, 1)])
        heading = math.radians(110 - 60 * math.tanh((step - turning) / 4) + rng.gauss(0, 6))
        lon += 3 * math.cos(heading)
        lat += 2.5 * math.sin(heading)
    properties = {"name": f"Made-up {number}", "year": 1985 + number // 2, "wind_kt": rng.randrange(40, 150, 5)}
    return feature(number, properties, "LineString", track)


def write(name: str, features: list[dict]) -> None:
    head = '{"type":"FeatureCollection","description":"Made-up data, from invent.py","features":[\n'
    lines = ",\n".join(json.dumps(f, separators=(",", ":")) for f in features)
    Path(__file__).with_name(f"{name}.geojson").write_text(head + lines + "\n]}\n")


def main() -> None:
    rng = random.Random(1)
    write("parcels", [parcel(number, rng) for number in range(1, 121)])
    write("storms", [storm(number, rng) for number in range(1, 81)])


main()
