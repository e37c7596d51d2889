openapi: 3.0.3
info:
  title: Plat
  version: "1"
  description: |
    Features, spatial queries and map tiles. Coordinates are WGS 84 longitude and latitude, and
    distances are metres. Every route accepts `f=json`; any other unknown parameter is a 400.
    Every path answers OPTIONS with its methods, and HEAD wherever it answers GET.
  license: {name: MIT}
servers:
  - url: /

paths:
  /:
    get:
      operationId: getLandingPage
      summary: Links to everything else
      responses:
        "200":
          description: The landing page
          content:
            application/json: {schema: {$ref: "#/components/schemas/Linked"}}
        default: {$ref: "#/components/responses/Problem"}

  /conformance:
    get:
      operationId: getConformance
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
      summary: This document
      parameters:
        - {name: f, in: query, schema: {type: string, enum: [json, yaml]}}
      responses:
        "200":
          description: OpenAPI 3.0
          content:
            application/vnd.oai.openapi+json: {schema: {type: object}}
            application/yaml: {}
        default: {$ref: "#/components/responses/Problem"}

  /healthz:
    get:
      operationId: getHealth
      summary: Whether the process answers
      responses:
        "200": {$ref: "#/components/responses/Healthy"}
        default: {$ref: "#/components/responses/Problem"}

  /readyz:
    get:
      operationId: getReadiness
      summary: Whether the server should be sent requests
      responses:
        "200": {$ref: "#/components/responses/Healthy"}
        default: {$ref: "#/components/responses/Problem"}

  /collections:
    get:
      operationId: listCollections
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
      summary: One collection
      responses:
        "200": {$ref: "#/components/responses/Collection"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      operationId: configureCollection
      summary: Change a collection's settings
      description: A new kind of index is built while reads go on. Null clears a setting.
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
                index: {$ref: "#/components/schemas/IndexKind"}
      responses:
        "200": {$ref: "#/components/responses/Collection"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: dropCollection
      summary: Delete a collection
      responses:
        "204": {description: Deleted}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/index:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: getIndex
      summary: The shape of the collection's R-tree or, with level, its node boxes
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
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/export:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: exportCollection
      summary: The whole collection as one file, from one snapshot
      parameters:
        - {name: f, in: query, schema: {type: string, enum: [geojson, ndjson, csv, json], default: geojson}}
      responses:
        "200":
          description: The file
          content:
            application/geo+json: {schema: {$ref: "#/components/schemas/FeatureCollection"}}
            application/x-ndjson: {}
            text/csv: {}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/items:
    parameters:
      - $ref: "#/components/parameters/collectionId"
    get:
      operationId: getFeatures
      summary: The features that match, a page at a time
      parameters:
        - $ref: "#/components/parameters/bbox"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
      responses:
        "200": {$ref: "#/components/responses/Features"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: replaceFeatures
      summary: Create or replace the collection from a file, atomically
      parameters: &uploadOptions
        - {name: index, in: query, schema: {$ref: "#/components/schemas/IndexKind"}}
        - {name: source-crs, in: query, description: "WKT or a code such as EPSG:27700, overriding the file's", schema: {type: string}}
        - {name: encoding, in: query, description: "The text encoding, overriding the file's", schema: {type: string}}
        - {name: layer, in: query, description: Which layer of an archive to take, schema: {type: string}}
        - {name: id-property, in: query, description: The property to take ids from, schema: {type: string}}
        - {name: time-property, in: query, description: The property that datetime tests, schema: {type: string}}
        - {name: skip-invalid, in: query, description: "Leave out bad features, with a warning", schema: {type: boolean}}
      requestBody: {$ref: "#/components/requestBodies/File"}
      responses:
        "200": {$ref: "#/components/responses/Imported"}
        "201": {$ref: "#/components/responses/Imported"}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: addFeatures
      summary: Add one feature or a whole file, atomically
      description: Creates the collection if need be. A feature replaces the one with its id.
      parameters: *uploadOptions
      requestBody: {$ref: "#/components/requestBodies/File"}
      responses:
        "200": {$ref: "#/components/responses/Imported"}
        "201": {$ref: "#/components/responses/Imported"}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/items/{featureId}:
    parameters:
      - $ref: "#/components/parameters/collectionId"
      - {name: featureId, in: path, required: true, schema: {type: string}}
    get:
      operationId: getFeature
      summary: One feature
      responses:
        "200":
          description: The feature
          headers:
            ETag: {required: true, schema: {type: string}}
          content:
            application/geo+json: {schema: {$ref: "#/components/schemas/Feature"}}
        "304": {description: It still has the version in If-None-Match}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: putFeature
      summary: Create or replace one feature
      parameters:
        - $ref: "#/components/parameters/If-Match"
      requestBody:
        required: true
        content:
          application/geo+json: {schema: {type: object}}
      responses:
        "201":
          description: Created
          headers:
            Location: {required: true, schema: {type: string}}
        "204": {description: Replaced}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      operationId: patchFeature
      summary: Change part of a feature, by JSON merge patch
      parameters:
        - $ref: "#/components/parameters/If-Match"
      requestBody:
        required: true
        content:
          application/merge-patch+json: {schema: {type: object}}
      responses:
        "204": {description: Changed}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteFeature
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
      summary: The nearest features, nearest first, each with its distance
      parameters:
        - {name: point, in: query, description: "longitude,latitude", explode: false, schema: {type: array, minItems: 2, maxItems: 2, items: {type: number}}}
        - {name: k, in: query, description: "How many; above 10,000 is lowered to that", schema: {type: integer, minimum: 1, default: 10}}
      responses:
        "200": {$ref: "#/components/responses/Features"}
        default: {$ref: "#/components/responses/Problem"}

  /collections/{collectionId}/join/{rightId}:
    parameters:
      - $ref: "#/components/parameters/collectionId"
      - {name: rightId, in: path, required: true, schema: {type: string}}
    get:
      operationId: join
      summary: The pairs for which "left predicate right" holds
      description: The answer is streamed. If it fails partway, the connection is broken.
      parameters:
        - {name: predicate, in: query, schema: {type: string, enum: [intersects], default: intersects}}
        - {name: output, in: query, schema: {type: string, enum: [pairs, count], default: pairs}}
      responses:
        "200":
          description: The join
          content:
            application/json: {schema: {$ref: "#/components/schemas/Pairs"}}
        default: {$ref: "#/components/responses/Problem"}

  /tiles/{collectionIds}/{z}/{x}/{y}.mvt:
    parameters: &tileAddress
      - $ref: "#/components/parameters/collectionIds"
      - {name: z, in: path, required: true, schema: {type: integer, minimum: 0, maximum: 24}}
      - {name: x, in: path, required: true, schema: {type: integer, minimum: 0}}
      - {name: "y", in: path, required: true, schema: {type: integer, minimum: 0}}
    get:
      operationId: getVectorTile
      summary: A Mapbox Vector Tile, with a layer named after each collection
      parameters: &tileOptions
        - {name: v, in: query, description: Ignored; clients change it to force a reload, schema: {type: string}}
      responses: &vectorTile
        "200":
          description: The tile
          content:
            application/vnd.mapbox-vector-tile: {}
        "204": {description: The tile is empty}
        default: {$ref: "#/components/responses/Problem"}

  /tiles/{collectionIds}/tilejson.json:
    parameters:
      - $ref: "#/components/parameters/collectionIds"
    get:
      operationId: getTileJSON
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

components:
  parameters:
    collectionId: {name: collectionId, in: path, required: true, schema: {type: string}}
    collectionIds: {name: collectionIds, in: path, required: true, description: "One collection, or several with commas", schema: {type: string}}
    If-Match: {name: If-Match, in: header, description: "The ETag that the feature must have, or else 412", schema: {type: string}}
    bbox:
      name: bbox
      in: query
      description: west,south,east,north. It matches geometry, touching counts, and west above east crosses the antimeridian.
      style: form
      explode: false
      schema: {type: array, minItems: 4, maxItems: 6, items: {type: number}}
    limit:
      name: limit
      in: query
      description: A value above the maximum is lowered to it.
      style: form
      explode: false
      schema: {type: integer, minimum: 1, maximum: 10000, default: 100}
    cursor: {name: cursor, in: query, description: Set by the next link, schema: {type: string}}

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
    Features:
      description: The features
      content:
        application/geo+json: {schema: {$ref: "#/components/schemas/FeatureCollection"}}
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
              count: {type: integer}
              extent: {type: array, nullable: true, minItems: 4, maxItems: 4, items: {type: number}}
              links: {$ref: "#/components/schemas/Links"}
              warnings:
                type: array
                items:
                  type: object
                  required: [kind, message, count]
                  properties:
                    kind: {type: string}
                    message: {type: string}
                    count: {type: integer}
                    places: {type: array, items: {type: string}}

  schemas:
    Id:
      oneOf: [{type: number}, {type: string}]
    IndexKind: {type: string, enum: [hilbert, rstar, rplus, quadratic, linear, greene]}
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
        count: {type: integer}
        geometryTypes: {type: array, items: {type: string}}
        index: {$ref: "#/components/schemas/IndexKind"}
        timeProperty: {type: string}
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
        distance: {type: number, minimum: 0, description: "Metres, in an answer from nearest"}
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
        links: {$ref: "#/components/schemas/Links"}
    Pairs:
      type: object
      required: [numberMatched]
      additionalProperties: false
      properties:
        numberMatched: {type: integer}
        pairs:
          type: array
          items:
            type: object
            required: [left, right]
            additionalProperties: false
            properties:
              left: {$ref: "#/components/schemas/Id"}
              right: {$ref: "#/components/schemas/Id"}
