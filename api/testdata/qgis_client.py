"""Uses a server as docs/qgis.md describes, through QGIS's own providers. qgis_test.go looks at the edits."""

import os
import sys
import traceback

url, home, token, read_token = sys.argv[1:]
os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=home, QGIS_AUTH_DB_DIR_PATH=home)

from qgis import core
from qgis.PyQt.QtCore import QSize


def save_token():
    config = core.QgsAuthMethodConfig("APIHeader")
    config.setName("token")
    config.setConfigMap({"Authorization": "Bearer " + token})
    manager = core.QgsApplication.authManager()
    assert manager.setMasterPassword("for this run", True)
    manager.storeAuthenticationConfig(config)
    return config.id()


def stops(auth, **options):
    uri = core.QgsDataSourceUri()
    uri.setAuthConfigId(auth)
    # A filtered layer loses its authentication, so the read token is in the URL too.
    address = f"{url}?access_token={read_token}" if read_token else url
    for name, value in {"url": address, "typename": "stops", "pageSize": "7", **options}.items():
        uri.setParam(name, value)
    layer = core.QgsVectorLayer(uri.uri(False), "stops", "OAPIF")
    assert layer.isValid()
    return layer


def read(auth):
    layer = stops(auth)
    fields = set(layer.fields().names())
    assert {"id", "sign", "riders", "opened"} <= fields <= {"id", "sign", "riders", "opened", "rare"}, fields
    if core.Qgis.versionInt() >= 34400:  # It reads the schema, so one feature's property is a field too.
        assert layer.fields().names() == ["sign", "riders", "opened", "rare", "id"], layer.fields().names()
    for subset, count in {
        "": 40,
        "sign = 'A+1;B'": 19,
        "riders > 2000000.0": 19,
        "opened < to_date('1990-01-01')": 10,
        "id = 'node/7'": 1,
        '"plat:area" = 0': 40,
    }.items():
        assert layer.setSubsetString(subset)
        found = [feature["id"] for feature in layer.getFeatures()]
        assert len(found) == len(set(found)) == count, (subset, found)


def edit(auth):
    def find(layer, number):
        # It reads to the end, since QGIS can deadlock over a download that is left midway.
        return {feature["id"]: feature.id() for feature in list(layer.getFeatures()) if feature["id"]}[f"node/{number}"]

    layer = stops(auth, srsname="EPSG:4326")
    with core.edit(layer):
        layer.changeGeometry(find(layer, 1), core.QgsGeometry.fromWkt("Point (7 8)"))
        layer.changeAttributeValue(find(layer, 2), layer.fields().indexOf("sign"), "Żółć")
        layer.deleteFeature(find(layer, 3))
        added = core.QgsFeature(layer.fields())
        added["sign"] = "new"
        added.setGeometry(core.QgsGeometry.fromWkt("Point (-3 40)"))
        layer.addFeature(added)
    layer = stops(auth, srsname="EPSG:3857")
    with core.edit(layer):
        layer.changeGeometry(find(layer, 4), core.QgsGeometry.fromWkt("Point (1113194.9 2273031)"))


def draw(auth):
    source = f"type=xyz&authcfg={auth}&zmin=0&zmax=14&url={url}/tiles/park/{{z}}/{{x}}/{{y}}"
    for layer in core.QgsVectorTileLayer(source + ".mvt", "park"), core.QgsRasterLayer(source + ".png", "park", "wms"):
        view = core.QgsMapSettings()
        view.setDestinationCrs(layer.crs())
        view.setOutputSize(QSize(200, 200))
        view.setExtent(core.QgsRectangle(-4e6, -4e6, 4e6, 4e6))
        view.setLayers([layer])
        job = core.QgsMapRendererParallelJob(view)
        job.start()
        job.waitForFinished()
        park, sea = (job.renderedImage().pixelColor(x, 50).name() for x in (150, 50))
        assert park != sea, (layer, park)


application = core.QgsApplication([], False)
application.initQgis()
status = 0
try:
    saved = save_token()
    for use in read, edit, draw:
        use(saved)
except Exception:
    traceback.print_exc()
    status = 1
os._exit(status)  # QGIS may crash in Python's own clean-up.
