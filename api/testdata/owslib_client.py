"""Uses a server with the examples through OWSLib, and prints what it saw."""

import json
import sys

from owslib.ogcapi.features import Features

api = Features(sys.argv[1])
seen = [
    " ".join(api.feature_collections()),
    "paths" in api.api() and any(c.endswith("/core") for c in api.conformance()["conformsTo"]),
    api.collection_items("places", bbox=[2.2, 48.8, 2.5, 49])["features"][0]["properties"]["name"],
    api.collection_items("places", filter="population > 3e7")["features"][0]["properties"]["name"],
    api.collection_queryables("places")["properties"]["population"]["type"],
    api.collection_item("places", "1")["properties"]["country"],
    api.collection_items("places", limit=1)["numberMatched"],
]
print(json.dumps(seen))
