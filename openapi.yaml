openapi: 3.0.3
info:
  title: Plat
  version: "1"
  description: |
    Features, spatial queries and map tiles. Coordinates are WGS 84 longitude and latitude, and
    distances are metres. Every route accepts `f=json`; any other unknown parameter is a 400.
    Every path answers OPTIONS with its methods, and HEAD wherever it answers GET. A HEAD of a query,
    export, backup or check tests the request but does not run it, and so has no Content-Length.

    A server may ask for a token: the write token for PUT, PATCH, DELETE, any POST but a search, `/backup`
    and `/check`; and the read token, or the write token, for all else but `/`, `/page`, `/healthz` and
    `/readyz`. A busy server answers 503 with `Retry-After`.

    Every answer has a `Plat-Sequence` header: the number of the last change that it reflects. Every read
    takes such a number as `after` or `plat:after`, waits until the server has applied that change, and
    is a 504 if it cannot in time. On items, a property named `after` wins over the first spelling.

    In a query string, `+` is a space unless its value also has `%20`.

    `If-Match` and `If-None-Match` guard a write of one feature. On any other write they are a 400.
  license: {name: MIT}
servers:
  - url: /

security: [{}, {bearer: []}, {readToken: []}]

tags: [{name: Features}, {name: Collections}, {name: Analysis}, {name: Tiles}, {name: Server}]

paths:
  /:
    get:
      operationId: getLandingPage
      tags: [Server]
      summary: Links to everything else; for a browser, the map page
      parameters:
        - {name: f, in: query, schema: {type: string, enum: [json, html]}}
      responses:
        "200":
          description: The landing page
          content:
            application/json: {schema: {$ref: "#/components/schemas/Linked"}}
            text/html: {}
        default: {$ref: "#/components/responses/Problem"}

  /page/{file}:
    get:
      operationId: getPageFile
      tags: [Server]
      summary: A file of the map page or the reference; their names may change, and may hold slashes
      parameters:
        - {name: file, in: path, required: true, schema: {type: string}}
      responses:
        "200":
          description: The file
          content:
            "*/*": {}
        "304": {description: It still has the version in If-None-Match}
        default: {$ref: "#/components/responses/Problem"}

  /conformance:
    get:
      operationId: getConformance
      tags: [Server]
      summary: The standards that the API meets
      responses:
        "200":
          description: Conformance classes
          content:
            application/json:
              schema:
                type: object
                required: [conformsTo]
                properties:
                  conformsTo: {type: array, items: {type: string}}
        default: {$ref: "#/components/responses/Problem"}

  /api:
    get:
      operationId: getDefinition
      tags: [Server]
      summary: This document; for a browser, a reference made from it
      parameters:
        - {name: f, in: query, schema: {type: string, enum: [json, yaml, html]}}
      responses:
        "200":
          description: OpenAPI 3.0
          content:
            application/vnd.oai.openapi+json: {schema: {type: object}}
            application/yaml: {}
            text/html: {}
        default: {$ref: "#/components/responses/Problem"}

  /healthz:
    get:
      operationId: getHealth
      tags: [Server]
      summary: Whether the process answers
      responses:
        "200": {$ref: "#/components/responses/Healthy"}
        default: {$ref: "#/components/responses/Problem"}

  /readyz:
    get:
      operationId: getReadiness
      tags: [Server]
      summary: Whether the server should be sent requests
      responses:
        "200": {$ref: "#/components/responses/Healthy"}
        default: {$ref: "#/components/responses/Problem"}

  /cluster:
    get:
      operationId: getCluster
      tags: [Server]
      summary: The nodes, who leads, and how far each has applied
      responses:
        "200":
          description: The cluster as this node sees it. A lone server lists no nodes.
          content:
            application/json:
              schema:
                type: object
                required: [clustered, sequence, nodes]
                properties:
                  clustered: {type: boolean}
                  id: {type: string}
                  sequence: {type: integer, description: The last change that this node has applied}
                  quorum: {type: boolean, description: Whether a majority has a leader}
                  leader: {type: string, description: Empty without a quorum}
                  log: {type: object, properties: {entries: {type: integer}, bytes: {type: integer}}}
                  nodes:
                    type: array
                    items:
                      type: object
                      required: [name, self, leader, keepsLog, reachable, ready, sequence, lag]
                      properties:
                        name: {type: string}
                        self: {type: boolean}
                        leader: {type: boolean}
                        keepsLog: {type: boolean}
                        reachable: {type: boolean}
                        ready: {type: boolean}
                        sequence: {type: integer}
                        lag: {type: integer, description: Entries of the log that it has yet to apply}
                        problem: {type: string, description: Why it is not ready}
        default: {$ref: "#/components/responses/Problem"}

  /metrics:
    get:
      operationId: getMetrics
      tags: [Server]
      summary: Prometheus metrics
      responses:
        "200":
          description: The text exposition format
          content:
            text/plain: {}
        default: {$ref: "#/components/responses/Problem"}

  /backup:
    get:
      operationId: getBackup
      tags: [Server]
      summary: A consistent copy of every collection, for `plat restore`
      security: [{}, {bearer: []}]
      responses:
        "200":
          description: The backup
          content:
            application/octet-stream: {}
        default: {$ref: "#/components/responses/Problem"}

  /check:
    get:
      operationId: check
      tags: [Server]
      summary: Verify the stored pages, ids and boxes against each other
      security: [{}, {bearer: []}]
      responses:
        "200":
          description: What was found
          content:
            application/json:
              schema:
                type: object
                required: [ok, problems, collections]
                properties:
                  problems: {type: array, items: {type: string}, description: Damage to the files as a whole}
                  ok: {type: boolean}
                  collections:
                    type: array
                    items:
                      type: object
                      required: [id, count, problems]
                      properties:
                        id: {type: string}
                        count: {type: integer}
                        problems: {type: array, items: {type: string}}
        default: {$ref: "#/components/responses/Problem"}

  /collections:
    get:
      operationId: listCollections
      tags: [Collections]
      summary: Every collection
      responses:
        "200":
          description: The collections, by name
          content:
            application/json:
              schema:
                type: object
                required: [collections, links]
                properties:
                  collections: {type: array, items: {$ref: "#/components/schemas/Collection"}}
                  links: {$ref: "#/components/schemas/Links"}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: getCollection
      tags: [Collections]
      summary: One collection
      responses:
        "200": {$ref: "#/components/responses/Collection"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      operationId: configureCollection
      tags: [Collections]
      summary: Change a collection's settings
      description: A new kind of index is built while reads go on. Null clears a setting, or makes the index hilbert.
      requestBody:
        required: true
        content:
          application/merge-patch+json:
            schema:
              type: object
              properties:
                title: {type: string, nullable: true}
                attribution: {type: string, nullable: true}
                timeProperty: {type: string, nullable: true}
                timeFormat: {$ref: "#/components/schemas/TimeFormat"}
                index: {$ref: "#/components/schemas/IndexKind"}
                indexedProperties: {type: array, nullable: true, maxItems: 64, items: {type: string}}
                similarityIndex: {$ref: "#/components/schemas/SimilarityKind"}
                priorityProperty: {type: string, nullable: true}
      responses:
        "200": {$ref: "#/components/responses/Collection"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: dropCollection
      tags: [Collections]
      summary: Delete a collection
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/repack:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    post:
      operationId: repackCollection
      tags: [Collections]
      summary: Store a collection again, with neighbours together
      description: Features, ids and settings stay. It queues as an import does, and counts as a replace.
      responses:
        "204": {description: Repacked}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/queryables:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: getQueryables
      tags: [Collections]
      summary: The properties that a filter can name
      responses:
        "200": {$ref: "#/components/responses/Schema"}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/sortables:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: getSortables
      tags: [Collections]
      summary: The properties that sortby can name
      responses:
        "200": {$ref: "#/components/responses/Schema"}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/schema:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: getSchema
      tags: [Collections]
      summary: Property names and types over the whole collection
      responses:
        "200": {$ref: "#/components/responses/Schema"}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/properties/{propertyName}:
    parameters:
      - $ref: "#/components/parameters/collectionId"
      - {name: propertyName, in: path, required: true, schema: {type: string}}
    get:
      operationId: getPropertyStatistics
      tags: [Analysis]
      summary: A property's count, nulls, range, quantiles and commonest values
      description: They are exact, over the features that filter and bbox select. An unknown property is a 404.
      parameters:
        - $ref: "#/components/parameters/bbox"
        - $ref: "#/components/parameters/bbox-crs"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/filter-lang"
        - $ref: "#/components/parameters/filter-crs"
        - {name: quantiles, in: query, description: How many classes to part the numbers into, schema: {type: integer, minimum: 1, maximum: 1000, default: 4}}
        - {name: limit, in: query, description: "How many of the commonest values; above 10,000 is lowered to that", schema: {type: integer, minimum: 0, default: 10}}
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/plat-explain"
      responses:
        "200":
          description: The statistics
          content:
            application/json: {schema: {$ref: "#/components/schemas/Statistics"}}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/index:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: getIndex
      tags: [Collections]
      summary: The shape of the collection's spatial index or, with level, its cells
      description: bbox selects among the nodes of a level, and needs level.
      parameters:
        - {name: level, in: query, description: "The depth of the nodes to give, where the root is 0", schema: {type: integer, minimum: 0}}
        - $ref: "#/components/parameters/bbox"
      responses:
        "200":
          description: The index
          content:
            application/geo+json: {schema: {$ref: "#/components/schemas/FeatureCollection"}}
            application/json:
              schema:
                type: object
                required: [kind, entries, height, nodes, leaves, fill, overlap, duplication, bytes]
                properties:
                  kind: {$ref: "#/components/schemas/IndexKind"}
                  entries: {type: integer, description: The features that have a position}
                  height: {type: integer}
                  nodes: {type: integer}
                  leaves: {type: integer}
                  fill: {type: number, description: The share of the nodes' room in use}
                  overlap: {type: number, description: "The area that sibling leaves share, over the area of all leaves"}
                  duplication: {type: number, description: Copies per entry}
                  bytes: {type: integer}
                additionalProperties: {type: number, description: "A figure that only some kinds have, such as a grid's columns"}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/export:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: exportCollection
      tags: [Features]
      summary: The collection, or the features that a bbox and a filter keep, as one file from one snapshot
      parameters:
        - {name: f, in: query, schema: {type: string, enum: [geojson, ndjson, csv, pmtiles, gpkg, fgb, shp, json], default: geojson}}
        - $ref: "#/components/parameters/max-zoom"
        - $ref: "#/components/parameters/bbox"
        - $ref: "#/components/parameters/bbox-crs"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/filter-lang"
        - $ref: "#/components/parameters/filter-crs"
      responses:
        "200":
          description: The file. A shapefile comes zipped.
          headers:
            Plat-Warning: {$ref: "#/components/headers/Plat-Warning"}
            Plat-Warning-Detail: {$ref: "#/components/headers/Plat-Warning-Detail"}
          content:
            application/geo+json: {schema: {$ref: "#/components/schemas/FeatureCollection"}}
            application/x-ndjson: {}
            application/vnd.pmtiles: {}
            application/geopackage+sqlite3: {}
            application/flatgeobuf: {}
            application/zip: {}
            text/csv: {}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/items:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: getFeatures
      tags: [Features]
      summary: The features that match, a page at a time
      description: Any other parameter names a property or id, and keeps the features that have that value.
      parameters: &itemsOptions
        - $ref: "#/components/parameters/bbox"
        - $ref: "#/components/parameters/bbox-crs"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/filter-lang"
        - $ref: "#/components/parameters/filter-crs"
        - $ref: "#/components/parameters/datetime"
        - $ref: "#/components/parameters/queryables"
        - $ref: "#/components/parameters/properties"
        - $ref: "#/components/parameters/crs"
        - $ref: "#/components/parameters/clip"
        - $ref: "#/components/parameters/item-geometry"
        - $ref: "#/components/parameters/buffer"
        - $ref: "#/components/parameters/simplify"
        - $ref: "#/components/parameters/plat-geometry"
        - $ref: "#/components/parameters/plat-buffer"
        - $ref: "#/components/parameters/plat-simplify"
        - $ref: "#/components/parameters/sortby"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/plat-explain"
        - $ref: "#/components/parameters/f"
      responses:
        "200": {$ref: "#/components/responses/Features"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: replaceFeatures
      tags: [Features]
      summary: Create or replace the collection from a file, atomically
      parameters: &uploadOptions
        - {name: index, in: query, schema: {$ref: "#/components/schemas/IndexKind"}}
        - {name: source-crs, in: query, description: "WKT or a code such as EPSG:27700, overriding the file's", schema: {type: string}}
        - {name: encoding, in: query, description: "The text encoding, overriding the file's", schema: {type: string}}
        - {name: layer, in: query, description: "Which layer to take: an archive's file, a GeoPackage's table, a TopoJSON object, or a GPX file's waypoints, routes or tracks", schema: {type: string}}
        - {name: id-property, in: query, description: The property to take ids from, schema: {type: string}}
        - {name: time-property, in: query, description: The property that datetime tests, schema: {type: string}}
        - {name: time-format, in: query, description: "How the time property is read, where its values do not tell", schema: {$ref: "#/components/schemas/TimeFormat"}}
        - $ref: "#/components/parameters/antimeridian"
        - {name: geometry-columns, in: query, description: "Where a table's geometry is: one column, or two as x,y", schema: {type: string}}
        - {name: similarity-index, in: query, description: The kind of index for similarity search, schema: {$ref: "#/components/schemas/SimilarityKind"}}
        - {name: priority-property, in: query, description: "Where features compete for a pixel of a tile, the highest value of this wins", schema: {type: string}}
        - {name: indexed-properties, in: query, style: form, explode: false, description: The properties whose indexes are kept ready from each start, schema: {type: array, maxItems: 64, items: {type: string}}}
        - {name: skip-invalid, in: query, description: "Leave out bad features, with a warning", schema: {type: boolean}}
        - $ref: "#/components/parameters/Content-Crs"
      requestBody: {$ref: "#/components/requestBodies/File"}
      responses:
        "200": {$ref: "#/components/responses/Imported"}
        "201": {$ref: "#/components/responses/Imported"}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: addFeatures
      tags: [Features]
      summary: Add one feature or a whole file, atomically
      description: Creates the collection if need be. A feature replaces the one with its id.
      parameters: *uploadOptions
      requestBody: {$ref: "#/components/requestBodies/File"}
      responses:
        "200": {$ref: "#/components/responses/Imported"}
        "201": {$ref: "#/components/responses/Imported"}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/search:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    post:
      operationId: searchFeatures
      tags: [Features]
      summary: The items query as a JSON body, with a geometry; a read
      description: The body's members are the parameters of items. Follow a next link by posting its body.
      parameters: *itemsOptions
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                geometry: {type: object, description: A GeoJSON geometry or Feature in longitude and latitude}
                "plat:geometry": {type: string, enum: [label, centroid, bbox, hull, none], description: The parameter geometry}
                predicate: {$ref: "#/components/schemas/Predicate"}
                distance: {type: number, minimum: 0, description: "Metres, for dwithin"}
      responses:
        "200": {$ref: "#/components/responses/Features"}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/items/{featureId}:
    parameters:
      - $ref: "#/components/parameters/collectionId"
      - {name: featureId, in: path, required: true, description: A slash in it need not be escaped, schema: {type: string}}
    get:
      operationId: getFeature
      tags: [Features]
      summary: One feature
      parameters:
        - $ref: "#/components/parameters/crs"
        - $ref: "#/components/parameters/properties"
        - $ref: "#/components/parameters/item-geometry"
        - $ref: "#/components/parameters/buffer"
        - $ref: "#/components/parameters/simplify"
        - $ref: "#/components/parameters/plat-geometry"
        - $ref: "#/components/parameters/plat-buffer"
        - $ref: "#/components/parameters/plat-simplify"
      responses:
        "200":
          description: The feature
          headers:
            Content-Crs: {$ref: "#/components/headers/Content-Crs"}
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/geo+json: {schema: {$ref: "#/components/schemas/Feature"}}
        "304": {description: It still has the version in If-None-Match}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: putFeature
      tags: [Features]
      summary: Create or replace one feature
      parameters:
        - $ref: "#/components/parameters/If-Match"
        - {name: If-None-Match, in: header, description: "With *, a 412 if the feature exists", schema: {type: string}}
        - $ref: "#/components/parameters/Content-Crs"
        - $ref: "#/components/parameters/antimeridian"
      requestBody:
        required: true
        content:
          application/geo+json: {schema: {type: object}}
      responses:
        "201":
          description: Created
          headers:
            Location: {required: true, schema: {type: string}}
            ETag: {$ref: "#/components/headers/ETag"}
            Plat-Warning: {$ref: "#/components/headers/Plat-Warning"}
        "204": {$ref: "#/components/responses/Written"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      operationId: patchFeature
      tags: [Features]
      summary: Change part of a feature, by JSON merge patch
      description: A geometry needs its coordinates, and may leave out its type.
      parameters:
        - $ref: "#/components/parameters/antimeridian"
        - $ref: "#/components/parameters/If-Match"
        - $ref: "#/components/parameters/Content-Crs"
      requestBody:
        required: true
        content:
          application/merge-patch+json: {schema: {type: object}}
      responses:
        "204": {$ref: "#/components/responses/Written"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteFeature
      tags: [Features]
      summary: Delete one feature
      parameters:
        - $ref: "#/components/parameters/If-Match"
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/nearest:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: getNearest
      tags: [Analysis]
      summary: The nearest features, nearest first, each with its distance
      parameters:
        - {name: point, in: query, description: "longitude,latitude", style: form, explode: false, schema: {type: array, minItems: 2, maxItems: 2, items: {type: number}}}
        - {name: k, in: query, description: "How many; above 10,000 is lowered to that", schema: {type: integer, minimum: 1, default: 10}}
        - {name: wkt, in: query, description: A geometry to measure from, schema: {type: string}}
        - {name: feature, in: query, description: "A stored feature to measure from, as collection/id", schema: {type: string}}
        - {name: max-distance, in: query, description: Metres, schema: {type: number, minimum: 0}}
        - $ref: "#/components/parameters/exclude-self"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/properties"
        - $ref: "#/components/parameters/crs"
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/plat-explain"
        - $ref: "#/components/parameters/result-format"
        - $ref: "#/components/parameters/max-zoom"
      responses:
        "200": {$ref: "#/components/responses/Result"}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/similar:
    parameters:
      - $ref: "#/components/parameters/collectionId"
      - {name: by, in: query, description: "By default values if that is given, else shape for a polygon and route for a line", schema: {type: string, enum: [values, shape, route]}}
      - {name: values, in: query, style: form, explode: false, description: "Numeric properties, or one that holds an array of up to 4,096 numbers", schema: {type: array, items: {type: string}}}
      - {name: scale, in: query, description: "By default z, or none for an array", schema: {type: string, enum: [z, rank, none]}}
      - {name: metric, in: query, description: For values, schema: {type: string, enum: [euclidean, cosine], default: euclidean}}
      - {name: weights, in: query, style: form, explode: false, description: "One for each of values, which multiplies it once it is scaled", schema: {type: array, items: {type: number, minimum: 0}}}
      - {name: orientation, in: query, description: "With fixed, a shape differs from itself turned", schema: {type: string, enum: [any, fixed], default: any}}
      - {name: order, in: query, description: Which come first, schema: {type: string, enum: [most, least], default: most}}
      - {name: k, in: query, description: "How many; above 10,000 is lowered to that", schema: {type: integer, minimum: 1, default: 10}}
      - {name: max-distance, in: query, description: In the units of the answer's distances, schema: {type: number, minimum: 0}}
      - $ref: "#/components/parameters/exclude-self"
      - $ref: "#/components/parameters/filter"
      - $ref: "#/components/parameters/filter-lang"
      - $ref: "#/components/parameters/filter-crs"
      - $ref: "#/components/parameters/bbox"
      - $ref: "#/components/parameters/bbox-crs"
      - $ref: "#/components/parameters/properties"
      - $ref: "#/components/parameters/crs"
      - $ref: "#/components/parameters/explain"
      - $ref: "#/components/parameters/plat-explain"
      - $ref: "#/components/parameters/result-format"
      - $ref: "#/components/parameters/max-zoom"
    get:
      operationId: getSimilar
      tags: [Analysis]
      summary: The features most like a stored one, each with its distance
      parameters:
        - {name: feature, in: query, required: true, description: "The feature to compare with, as collection/id", schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Result"}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: findSimilar
      tags: [Analysis]
      summary: The features most like the one in the body, each with its distance
      description: It changes nothing, and needs only the read token.
      requestBody:
        required: true
        description: A GeoJSON Feature or geometry
        content:
          application/geo+json: {schema: {type: object}}
      responses:
        "200": {$ref: "#/components/responses/Result"}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/join/{rightId}:
    parameters:
      - $ref: "#/components/parameters/collectionId"
      - {name: rightId, in: path, required: true, schema: {type: string}}
    get:
      operationId: join
      tags: [Analysis]
      summary: The pairs for which "left predicate right" holds
      description: The answer is streamed. If it fails partway, the connection is broken.
      parameters:
        - $ref: "#/components/parameters/predicate"
        - $ref: "#/components/parameters/distance"
        - $ref: "#/components/parameters/k"
        - $ref: "#/components/parameters/left-filter"
        - $ref: "#/components/parameters/right-filter"
        - $ref: "#/components/parameters/bbox"
        - $ref: "#/components/parameters/exclude-self"
        - $ref: "#/components/parameters/output"
        - $ref: "#/components/parameters/keep"
        - $ref: "#/components/parameters/aggregate"
        - $ref: "#/components/parameters/having"
        - $ref: "#/components/parameters/properties"
        - $ref: "#/components/parameters/item-geometry"
        - $ref: "#/components/parameters/buffer"
        - $ref: "#/components/parameters/simplify"
        - $ref: "#/components/parameters/plat-geometry"
        - $ref: "#/components/parameters/plat-buffer"
        - $ref: "#/components/parameters/plat-simplify"
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/plat-explain"
        - $ref: "#/components/parameters/result-format"
        - $ref: "#/components/parameters/max-zoom"
      responses:
        "200":
          description: The join. Pairs and a count come only as JSON or CSV.
          headers:
            Plat-Warning: {$ref: "#/components/headers/Plat-Warning"}
            Plat-Warning-Detail: {$ref: "#/components/headers/Plat-Warning-Detail"}
          content:
            application/json: {schema: {$ref: "#/components/schemas/Pairs"}}
            application/geo+json: {schema: {$ref: "#/components/schemas/FeatureCollection"}}
            text/csv: {}
            application/x-ndjson: {}
            application/vnd.pmtiles: {}
            application/geopackage+sqlite3: {}
            application/flatgeobuf: {}
            application/zip: {}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: storeJoin
      tags: [Analysis]
      summary: Store a join's features or overlay as a collection
      description: It takes no body.
      parameters:
        - $ref: "#/components/parameters/into"
        - $ref: "#/components/parameters/predicate"
        - $ref: "#/components/parameters/distance"
        - $ref: "#/components/parameters/k"
        - $ref: "#/components/parameters/left-filter"
        - $ref: "#/components/parameters/right-filter"
        - $ref: "#/components/parameters/bbox"
        - $ref: "#/components/parameters/exclude-self"
        - $ref: "#/components/parameters/output"
        - $ref: "#/components/parameters/keep"
        - $ref: "#/components/parameters/aggregate"
        - $ref: "#/components/parameters/having"
        - $ref: "#/components/parameters/properties"
        - $ref: "#/components/parameters/item-geometry"
        - $ref: "#/components/parameters/buffer"
        - $ref: "#/components/parameters/simplify"
        - $ref: "#/components/parameters/plat-geometry"
        - $ref: "#/components/parameters/plat-buffer"
        - $ref: "#/components/parameters/plat-simplify"
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/plat-explain"
      responses:
        "200": {$ref: "#/components/responses/Imported"}
        "201": {$ref: "#/components/responses/Imported"}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/dissolve:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: dissolve
      tags: [Analysis]
      summary: The union of each group of features
      parameters:
        - $ref: "#/components/parameters/by"
        - $ref: "#/components/parameters/aggregate"
        - $ref: "#/components/parameters/having"
        - $ref: "#/components/parameters/properties"
        - $ref: "#/components/parameters/item-geometry"
        - $ref: "#/components/parameters/buffer"
        - $ref: "#/components/parameters/simplify"
        - $ref: "#/components/parameters/plat-geometry"
        - $ref: "#/components/parameters/plat-buffer"
        - $ref: "#/components/parameters/plat-simplify"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/bbox"
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/plat-explain"
        - $ref: "#/components/parameters/result-format"
        - $ref: "#/components/parameters/max-zoom"
      responses:
        "200": {$ref: "#/components/responses/Result"}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: storeDissolve
      tags: [Analysis]
      summary: Store the unions as a collection
      description: It takes no body.
      parameters:
        - $ref: "#/components/parameters/into"
        - $ref: "#/components/parameters/by"
        - $ref: "#/components/parameters/aggregate"
        - $ref: "#/components/parameters/having"
        - $ref: "#/components/parameters/properties"
        - $ref: "#/components/parameters/item-geometry"
        - $ref: "#/components/parameters/buffer"
        - $ref: "#/components/parameters/simplify"
        - $ref: "#/components/parameters/plat-geometry"
        - $ref: "#/components/parameters/plat-buffer"
        - $ref: "#/components/parameters/plat-simplify"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/bbox"
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/plat-explain"
      responses:
        "200": {$ref: "#/components/responses/Imported"}
        "201": {$ref: "#/components/responses/Imported"}
        default: {$ref: "#/components/responses/Problem"}

  /tiles/{collectionIds}/{z}/{x}/{y}.mvt:
    parameters:
      - $ref: "#/components/parameters/collectionIds"
      - {name: z, in: path, required: true, schema: {type: integer, minimum: 0, maximum: 24}}
      - {name: x, in: path, required: true, schema: {type: integer, minimum: 0}}
      - {name: "y", in: path, required: true, schema: {type: integer, minimum: 0}}
    get:
      operationId: getVectorTile
      tags: [Tiles]
      summary: A Mapbox Vector Tile, with a layer named after each collection
      description: The path may end in .pbf instead.
      parameters: &tileOptions
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/properties"
        - $ref: "#/components/parameters/tile-geometry"
        - $ref: "#/components/parameters/plat-geometry"
        - $ref: "#/components/parameters/v"
      responses: &vectorTile
        "200":
          description: The tile
          headers: &tileHeaders
            ETag: {required: true, schema: {type: string}}
            Plat-Cache: {required: true, schema: {type: string, enum: [hit, miss]}}
            Plat-Thinned: {description: "How the tile was generalised, if it was", schema: {type: string}}
          content:
            application/vnd.mapbox-vector-tile: {}
        "204": {description: The tile is empty}
        "304": {description: It still has the version in If-None-Match}
        default: {$ref: "#/components/responses/Problem"}

  /tiles/{collectionIds}/{z}/{x}/{y}.png:
    parameters:
      - $ref: "#/components/parameters/collectionIds"
      - {name: z, in: path, required: true, schema: {type: integer, minimum: 0, maximum: 24}}
      - {name: x, in: path, required: true, schema: {type: integer, minimum: 0}}
      - {name: "y", in: path, required: true, description: "The row; with @2x after it, the picture is 512 pixels", schema: {type: string}}
    get:
      operationId: getPictureTile
      tags: [Tiles]
      summary: A transparent picture of 256 pixels
      parameters:
        - {name: color, in: query, description: "A CSS name, or 3, 6 or 8 hexadecimal digits", schema: {type: string}}
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/properties"
        - $ref: "#/components/parameters/tile-geometry"
        - $ref: "#/components/parameters/plat-geometry"
        - $ref: "#/components/parameters/v"
      responses:
        "200":
          description: The tile
          headers: *tileHeaders
          content:
            image/png: {}
        "304": {description: It still has the version in If-None-Match}
        default: {$ref: "#/components/responses/Problem"}

  /tiles/{collectionIds}/tilejson.json:
    parameters:
      - $ref: "#/components/parameters/collectionIds"
    get:
      operationId: getTileJSON
      tags: [Tiles]
      summary: TileJSON 3.0
      parameters: *tileOptions
      responses:
        "200":
          description: The tile set
          content:
            application/json:
              schema:
                type: object
                required: [tilejson, tiles, vector_layers, bounds, minzoom, maxzoom]
        default: {$ref: "#/components/responses/Problem"}

  /tiles/{collectionIds}/style.json:
    parameters:
      - $ref: "#/components/parameters/collectionIds"
    get:
      operationId: getStyle
      tags: [Tiles]
      summary: A MapLibre style that draws the tiles
      parameters: *tileOptions
      responses:
        "200":
          description: The document
          content:
            application/json: {schema: {type: object, required: [version, sources, layers]}}
        default: {$ref: "#/components/responses/Problem"}

  /tileMatrixSets:
    get:
      operationId: listTileMatrixSets
      tags: [Tiles]
      summary: The tile matrix sets
      responses:
        "200":
          description: The document
          content:
            application/json: {schema: {type: object, required: [tileMatrixSets]}}
        default: {$ref: "#/components/responses/Problem"}

  /tileMatrixSets/WebMercatorQuad:
    get:
      operationId: getTileMatrixSet
      tags: [Tiles]
      summary: The one tile matrix set
      responses:
        "200":
          description: The document
          content:
            application/json: {schema: {type: object, required: [id, crs, tileMatrices]}}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/tiles:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: listTileSets
      tags: [Tiles]
      summary: A collection's tile sets
      responses:
        "200":
          description: The document
          content:
            application/json: {schema: {type: object, required: [tilesets]}}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/tiles/WebMercatorQuad:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: getTileSet
      tags: [Tiles]
      summary: A tile set, as OGC API Tiles describes it
      parameters: *tileOptions
      responses:
        "200":
          description: The document
          content:
            application/json: {schema: {type: object, required: [dataType, crs, links]}}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/tiles/WebMercatorQuad/{tileMatrix}/{tileRow}/{tileCol}:
    parameters:
      - $ref: "#/components/parameters/collectionId"
      - {name: tileMatrix, in: path, required: true, schema: {type: string}}
      - {name: tileRow, in: path, required: true, schema: {type: integer, minimum: 0}}
      - {name: tileCol, in: path, required: true, schema: {type: integer, minimum: 0}}
    get:
      operationId: .collection.vector.getTile
      tags: [Tiles]
      summary: The same vector tile, with the row before the column
      parameters: *tileOptions
      responses: *vectorTile

  /changes:
    get:
      operationId: getChanges
      tags: [Features]
      summary: Server-sent events, one per change
      description: |
        Each event's data is JSON with `sequence`, `collection`, `kind` (edit, replace, drop or
        settings) and the touched `bbox`, which is null if no position was touched. A small edit also
        has `boxes`. The kind `reset` has no collection, and stands for changes that are no longer kept.
        The stream opens with an `id` and no data, from which a reader that has had no event can resume.
      parameters:
        - {name: Last-Event-ID, in: header, description: The sequence number to resume after, schema: {type: integer}}
      responses:
        "200":
          description: The stream
          content:
            text/event-stream: {}
        default: {$ref: "#/components/responses/Problem"}

components:
  securitySchemes:
    bearer: {type: http, scheme: bearer, description: The write token or the read token}
    readToken: {type: apiKey, in: query, name: access_token, description: The read token}

  parameters:
    collectionId: {name: collectionId, in: path, required: true, schema: {type: string}}
    collectionIds: {name: collectionIds, in: path, required: true, description: "One collection, or several with commas", schema: {type: string}}
    If-Match: {name: If-Match, in: header, description: "The ETag that the feature must have, or else 412", schema: {type: string}}
    Content-Crs: {name: Content-Crs, in: header, description: "The system of the body, as crs names one, and with its order of axes", schema: {type: string}}
    bbox:
      name: bbox
      in: query
      description: >-
        west,south,east,north, or west,south,low,east,north,high. It matches geometry, touching counts, and west
        above east crosses the antimeridian.
      style: form
      explode: false
      schema: {type: array, minItems: 4, maxItems: 6, oneOf: [{maxItems: 4}, {minItems: 6}], items: {type: number}}
    limit:
      name: limit
      in: query
      description: A value above the maximum is lowered to it.
      style: form
      explode: false
      schema: {type: integer, minimum: 1, maximum: 10000, default: 100}
    queryables: {name: queryables, in: query, style: form, explode: true, description: "NAME=value, for any of the collection's queryables", schema: {type: object, additionalProperties: true}}
    cursor: {name: cursor, in: query, description: Set by the next link, schema: {type: string}}
    f: {name: f, in: query, description: "The format", schema: {type: string, enum: [json, csv], default: json}}
    result-format: {name: f, in: query, description: "The format. All but json are files to save, which have any distance as a property. Only json and csv take a crs.", schema: {type: string, enum: [json, csv, geojson, ndjson, gpkg, fgb, shp, pmtiles], default: json}}
    max-zoom: {name: max-zoom, in: query, description: "The deepest zoom, for pmtiles", schema: {type: integer, minimum: 0, maximum: 24}}
    crs: {name: crs, in: query, style: form, explode: false, description: "The system of the answer", schema: {$ref: "#/components/schemas/CRS"}}
    bbox-crs: {name: bbox-crs, in: query, style: form, explode: false, description: "The system of bbox", schema: {$ref: "#/components/schemas/CRS"}}
    filter-crs: {name: filter-crs, in: query, style: form, explode: false, description: "The system of the filter's geometries", schema: {$ref: "#/components/schemas/CRS"}}
    filter: {name: filter, in: query, style: form, explode: false, description: "CQL2, as text or JSON", schema: {type: string}}
    filter-lang: {name: filter-lang, in: query, style: form, explode: false, description: "Either form is read whatever this says", schema: {type: string, enum: [cql2-text, cql2-json, cql-text], default: cql2-text}}
    datetime: {name: datetime, in: query, style: form, explode: false, description: "A date or timestamp, or start/end with .. for an open end. It tests the collection's time property; with none, all match.", schema: {type: string}}
    properties: {name: properties, in: query, style: form, explode: false, description: "The properties to give, which may include plat:area and plat:length", schema: {type: array, items: {type: string}}}
    sortby: {name: sortby, in: query, style: form, explode: false, description: "Properties, each with - before it to descend. Nulls come last.", schema: {type: array, items: {type: string}}}
    antimeridian: {name: antimeridian, in: query, description: "Whether an edge of over 180° takes the short way. By default it does where the format, a bbox or its neighbours show that it is meant.", schema: {type: string, enum: [split, keep]}}
    clip: {name: clip, in: query, description: "Cut geometry to the bbox", schema: {type: boolean}}
    item-geometry: {name: geometry, in: query, description: "What to give in place of each geometry. On items and search, a property of this name wins.", schema: {type: string, enum: [label, centroid, bbox, hull, none]}}
    buffer: {name: buffer, in: query, description: "Metres to grow each geometry by, or to shrink polygons by if negative. On items and search, a property of this name wins.", schema: {type: number}}
    simplify: {name: simplify, in: query, description: "Metres that a simplified geometry may stray. On items and search, a property of this name wins.", schema: {type: number, minimum: 0}}
    plat-geometry: {name: "plat:geometry", in: query, description: "The parameter geometry, whatever properties there are", schema: {type: string, enum: [label, centroid, bbox, hull, none]}}
    plat-buffer: {name: "plat:buffer", in: query, description: "The parameter buffer, whatever properties there are", schema: {type: number}}
    plat-simplify: {name: "plat:simplify", in: query, description: "The parameter simplify, whatever properties there are", schema: {type: number, minimum: 0}}
    explain: {name: explain, in: query, description: "Add the member explain; only for f=json. On items and search, a property of this name wins.", schema: {type: boolean}}
    plat-explain: {name: "plat:explain", in: query, description: "The parameter explain, whatever properties there are", schema: {type: boolean}}
    predicate: {name: predicate, in: query, description: "The relation", schema: {$ref: "#/components/schemas/Predicate"}}
    distance: {name: distance, in: query, description: "Metres: needed for dwithin, and a limit for nearest", schema: {type: number, minimum: 0}}
    k: {name: k, in: query, description: "How many right features nearest gives each left one", schema: {type: integer, minimum: 1, default: 1}}
    left-filter: {name: left-filter, in: query, description: "CQL2, as text or JSON", schema: {type: string}}
    right-filter: {name: right-filter, in: query, description: "CQL2, as text or JSON", schema: {type: string}}
    exclude-self: {name: exclude-self, in: query, description: "Do not pair a feature with itself", schema: {type: boolean}}
    output: {name: output, in: query, description: "By default pairs, or features if there is aggregate, having, properties, geometry, buffer, simplify or into, or an f besides json and csv", schema: {type: string, enum: [pairs, count, features, overlay]}}
    keep: {name: keep, in: query, description: "Give only these parts of an overlay, and no pair that has none. It makes overlay the default output, and also goes with count.", schema: {type: string, enum: [polygons, lines, points]}}
    aggregate: {name: aggregate, in: query, description: "A list such as sum(a),mean(b),min(c),max(d),count(e)", schema: {type: string}}
    having: {name: having, in: query, description: "CQL2 that tests the computed features", schema: {type: string}}
    tile-geometry: {name: geometry, in: query, description: "What to draw in place of each geometry", schema: {type: string, enum: [label, centroid, bbox, hull, none]}}
    v: {name: v, in: query, description: Ignored; clients change it to force a reload, schema: {type: string}}
    by: {name: by, in: query, style: form, explode: false, description: "The properties that make a group; with none, all is one", schema: {type: array, items: {type: string}}}
    into: {name: into, in: query, required: true, description: "The collection to create or replace", schema: {type: string}}

  headers:
    Content-Crs: {description: "The URI of the coordinates' system, in angle brackets", schema: {type: string}}
    ETag: {required: true, description: "The feature's version; a compressed answer's ends in -gzip, and If-Match takes either", schema: {type: string}}
    Plat-Warning: {description: "The kind of each thing that was assumed or mended, or that the format cannot hold", schema: {type: string}}
    Plat-Warning-Detail: {description: "A warning with its count and message, for people", schema: {type: string}}

  requestBodies:
    File:
      required: true
      description: The format is told from the bytes, never from the Content-Type.
      content:
        application/geo+json: {schema: {type: object}}
        "*/*": {schema: {type: string, format: binary}}

  responses:
    Problem:
      description: An error (RFC 9457)
      content:
        application/problem+json:
          schema:
            type: object
            required: [type, title, status, detail]
            properties:
              type: {type: string}
              title: {type: string}
              status: {type: integer}
              detail: {type: string, minLength: 1, description: "The cause, the place and the remedy"}
    Healthy:
      description: It is
      content:
        application/json: {schema: {type: object, required: [status]}}
    Collection:
      description: The collection
      content:
        application/json: {schema: {$ref: "#/components/schemas/Collection"}}
    Written:
      description: The feature was changed
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        Plat-Warning: {$ref: "#/components/headers/Plat-Warning"}
    Features:
      description: The features
      headers:
        Link: {description: "On items, the queryables or, for CSV, the next page if there is one", schema: {type: string}}
        Content-Crs: {$ref: "#/components/headers/Content-Crs"}
      content:
        application/geo+json: {schema: {$ref: "#/components/schemas/FeatureCollection"}}
        text/csv: {}
    Result:
      description: The features. A shapefile comes zipped.
      headers:
        Content-Crs: {$ref: "#/components/headers/Content-Crs"}
        Plat-Warning: {$ref: "#/components/headers/Plat-Warning"}
        Plat-Warning-Detail: {$ref: "#/components/headers/Plat-Warning-Detail"}
      content:
        application/geo+json: {schema: {$ref: "#/components/schemas/FeatureCollection"}}
        text/csv: {}
        application/x-ndjson: {}
        application/vnd.pmtiles: {}
        application/geopackage+sqlite3: {}
        application/flatgeobuf: {}
        application/zip: {}
    Schema:
      description: A JSON Schema
      content:
        application/schema+json: {schema: {type: object, required: [$schema, $id, type, properties]}}
    Imported:
      description: Stored. With 201, Location is the new feature or collection.
      content:
        application/json:
          schema:
            type: object
            required: [collection, count, extent, warnings]
            additionalProperties: false
            properties:
              collection: {type: string}
              id: {$ref: "#/components/schemas/Id"}
              created: {type: boolean, description: "False if the collection, or the one feature, was there before"}
              count: {type: integer}
              extent: {type: array, nullable: true, minItems: 4, maxItems: 4, items: {type: number}}
              explain: {$ref: "#/components/schemas/Explanation"}
              links: {$ref: "#/components/schemas/Links"}
              replaced: {type: integer, description: "In an append, the features that it took the place of"}
              warnings: {$ref: "#/components/schemas/Warnings"}

  schemas:
    Id:
      oneOf: [{type: number}, {type: string}]
    IndexKind: {type: string, enum: [hilbert, rstar, rplus, quadratic, linear, greene, exhaustive, ub, kdb, kd, quadtree, grid]}
    TimeFormat: {type: string, nullable: true, enum: [day-first, month-first, epoch-seconds, epoch-milliseconds, null]}
    Warnings:
      type: array
      items:
        type: object
        required: [kind, message, count]
        properties:
          kind: {type: string}
          message: {type: string}
          count: {type: integer}
          places: {type: array, items: {type: string}}
    SimilarityKind:
      type: string
      enum: [auto, scan, xtree, xo, xo-ovaloid, xo-ovaloid-box, pyramid, pyramid-extended, ss, sr, tv, va, mtree, slim, dindex]
    Predicate:
      type: string
      default: intersects
      enum: [intersects, contains, within, covers, covered-by, touches, crosses, overlaps, equals, dwithin, nearest]
    CRS:
      type: string
      description: >-
        CRS84 (the default), CRS84h, or any EPSG or Esri code that Plat can import, as a URI, a URN or a short name such as
        EPSG:27700. Coordinates are in the authority's axis order, so EPSG:4326 has latitude first.
    Links:
      type: array
      items:
        type: object
        required: [href, rel]
        properties:
          href: {type: string}
          rel: {type: string}
          type: {type: string}
          title: {type: string}
          templated: {type: boolean}
          method: {type: string}
          body: {type: object}
    Linked:
      type: object
      required: [links]
      properties:
        links: {$ref: "#/components/schemas/Links"}
    Collection:
      type: object
      required: [id, title, count, links]
      additionalProperties: false
      properties:
        id: {type: string}
        title: {type: string}
        attribution: {type: string}
        itemType: {type: string}
        crs: {type: array, items: {type: string}}
        storageCrs: {type: string}
        count: {type: integer}
        geometryTypes: {type: array, items: {type: string}}
        index: {$ref: "#/components/schemas/IndexKind"}
        timeProperty: {type: string}
        timeFormat: {$ref: "#/components/schemas/TimeFormat"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        indexedProperties: {type: array, items: {type: string}, description: "The properties whose indexes are kept ready, if any"}
        similarityIndex: {$ref: "#/components/schemas/SimilarityKind"}
        priorityProperty: {type: string, description: "Where features compete for a pixel of a tile, the highest value of this wins"}
        supportsNonAutogeneratedResourceIds: {type: boolean, description: "True, since a PUT creates a feature with the client's id"}
        problem: {type: string, description: "Why the collection cannot be read, if it is damaged"}
        links: {$ref: "#/components/schemas/Links"}
        extent:
          type: object
          properties:
            spatial:
              type: object
              properties:
                bbox: {type: array, items: {type: array, minItems: 4, maxItems: 4, items: {type: number}}}
                crs: {type: string}
    Feature:
      type: object
      required: [type, id, geometry, properties]
      additionalProperties: false
      properties:
        type: {type: string, enum: [Feature]}
        id: {$ref: "#/components/schemas/Id"}
        geometry: {type: object, nullable: true, required: [type]}
        properties: {type: object, nullable: true}
        distance: {type: number, minimum: 0, description: "In an answer from nearest, in metres, or from similar"}
        links: {$ref: "#/components/schemas/Links"}
    FeatureCollection:
      type: object
      required: [type, features]
      additionalProperties: false
      properties:
        type: {type: string, enum: [FeatureCollection]}
        features: {type: array, items: {$ref: "#/components/schemas/Feature"}}
        numberMatched: {type: integer}
        numberReturned: {type: integer}
        warnings: {$ref: "#/components/schemas/Warnings"}
        numberSkipped: {type: integer, description: "From similar: those within the filter and box that lack a value or the right geometry"}
        index: {$ref: "#/components/schemas/SimilarityKind"}
        explain: {$ref: "#/components/schemas/Explanation"}
        links: {$ref: "#/components/schemas/Links"}
    Explanation:
      description: With explain, how the features were chosen. A join has a plan for each side.
      oneOf:
        - $ref: "#/components/schemas/Plan"
        - type: object
          required: [left, right]
          properties:
            left: {$ref: "#/components/schemas/Plan"}
            right: {$ref: "#/components/schemas/Plan"}
    Plan:
      type: object
      required: [collection, index, properties, featuresRead]
      properties:
        collection: {type: string}
        index: {type: string, description: "What drove the choice: property, spatial, similarity or none"}
        properties: {type: array, items: {type: string}, description: Those whose indexes were used}
        featuresRead: {type: integer, description: "Read to choose and order the answer; those that are only returned do not count"}
        nodesRead: {type: integer, description: "From similar: the index's pages, buckets or blocks that were read"}
        distancesComputed: {type: integer, description: From similar}
    Statistics:
      type: object
      required: [collection, name, count, nulls, distinct, min, max, quantiles, commonest, links]
      additionalProperties: false
      properties:
        collection: {type: string}
        name: {type: string}
        count: {type: integer, description: The features selected}
        nulls: {type: integer, description: Those of them with no value}
        distinct: {type: integer, description: How many different values the rest have}
        min: {nullable: true, description: "The least number or, with no numbers, the least value; null if there is none"}
        max: {nullable: true, description: "The greatest number or, with no numbers, the greatest value; null if there is none"}
        quantiles:
          type: array
          description: The bounds of the classes, from the least number to the greatest; empty if no value is a number
          items: {type: number}
        commonest:
          type: array
          description: The commonest first
          items:
            type: object
            required: [value, count]
            properties:
              value: {}
              count: {type: integer}
        explain: {$ref: "#/components/schemas/Explanation"}
        links: {$ref: "#/components/schemas/Links"}
    Pairs:
      type: object
      required: [numberMatched]
      additionalProperties: false
      properties:
        numberMatched: {type: integer}
        explain: {$ref: "#/components/schemas/Explanation"}
        pairs:
          type: array
          items:
            type: object
            required: [left, right]
            additionalProperties: false
            properties:
              left: {$ref: "#/components/schemas/Id"}
              right: {$ref: "#/components/schemas/Id"}
              distance: {type: number, minimum: 0, description: "Metres, for dwithin and nearest"}
