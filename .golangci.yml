version: "2"

linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, misspell, nilerr, revive, unconvert, unparam, usestdlibvars]
  settings:
    misspell:
      ignore-rules: [metres, latitudine]
    usestdlibvars:
      http-method: false
      http-status-code: false
    # Imports run one way: cmd -> api -> {ingest, tiles} -> features -> {index, kv}, and storage -> kv.
    depguard:
      rules:
        only-kv-knows-badger:
          files: [$all, "!**/internal/store/kv/**"]
          deny: [{pkg: github.com/dgraph-io/badger}]
        only-cluster-knows-nats:
          files: [$all, "!**/features/internal/cluster/**", "!$test"]
          deny: [{pkg: github.com/nats-io}]
        cluster:
          files: ["${base-path}/features/internal/cluster/**", "!$test"]
          deny: [{pkg: plat/features/internal/bulk}, {pkg: plat/features/internal/query}, {pkg: plat/internal/store/kv}]
        only-api-knows-gin:
          files: [$all, "!**/api/**"]
          deny: [{pkg: github.com/gin-gonic/gin}]
        bottom:
          files: ["${base-path}/index/**", "${base-path}/storage/**", "${base-path}/internal/store/kv/**", "!$test"]
          deny: [{pkg: plat/api}, {pkg: plat/ingest}, {pkg: plat/tiles}, {pkg: plat/features}, {pkg: plat/storage$}, {pkg: plat/index$}, {pkg: plat/internal/geometry/geo}]
        features:
          files: ["${base-path}/features/**", "!$test"]
          deny: [{pkg: plat/api}, {pkg: plat/ingest}, {pkg: plat/tiles}, {pkg: plat/storage}]
        ingest:
          files: ["${base-path}/ingest/**", "!$test"]
          deny: [{pkg: plat/api}, {pkg: plat/tiles}, {pkg: plat/storage}, {pkg: plat/internal/store/kv}]
        tiles:
          files: ["${base-path}/tiles/**", "!$test"]
          deny: [{pkg: plat/api}, {pkg: plat/ingest}, {pkg: plat/storage}, {pkg: plat/internal/store/kv}]
        api:
          files: ["${base-path}/api/**", "!$test"]
          deny: [{pkg: plat/storage}, {pkg: plat/internal/store/kv}]
        shared:
          files: ["${base-path}/internal/**", "!$test"]
          deny: [{pkg: plat/api}, {pkg: plat/ingest}, {pkg: plat/tiles}, {pkg: plat/features}, {pkg: plat/storage}]
        # Inside features: features -> {commit, bulk, query -> alike -> lookup} -> layer. The three cannot see each other.
        engine:
          files: ["${base-path}/features/internal/**", "!$test"]
          deny:
            - pkg: plat/features$
        layer:
          files: ["${base-path}/features/internal/layer/**", "!$test"]
          deny:
            - pkg: plat/features/internal/lookup
            - pkg: plat/features/internal/commit
            - pkg: plat/features/internal/bulk
            - pkg: plat/features/internal/query
            - pkg: plat/features/internal/cql2
        commit:
          files: ["${base-path}/features/internal/commit/**", "!$test"]
          deny:
            - pkg: plat/features/internal/lookup
            - pkg: plat/features/internal/bulk
            - pkg: plat/features/internal/query
            - pkg: plat/features/internal/cql2
        bulk:
          files: ["${base-path}/features/internal/bulk/**", "!$test"]
          deny:
            - pkg: plat/features/internal/lookup
            - pkg: plat/features/internal/commit
            - pkg: plat/features/internal/query
            - pkg: plat/features/internal/cql2
        query:
          files: ["${base-path}/features/internal/query/**", "!**/querytest/**", "!$test"]
          deny:
            - pkg: plat/features/internal/commit
            - pkg: plat/features/internal/bulk
            - pkg: plat/internal/store/kv
        # Inside query: join -> {nearest, derived}, dissolve -> derived, and each of those and statistics -> query.
        query-parts:
          files: ["${base-path}/features/internal/query/**", "!$test"]
          deny:
            - pkg: plat/features/internal/query/join
            - pkg: plat/features/internal/query/dissolve
            - pkg: plat/features/internal/query/statistics
        lookup:
          files: ["${base-path}/features/internal/lookup/**", "!$test"]
          deny:
            - pkg: plat/features/internal/commit
            - pkg: plat/features/internal/bulk
            - pkg: plat/features/internal/query
            - pkg: plat/features/internal/cql2
            - pkg: plat/internal/store/kv
        alike:
          files: ["${base-path}/features/internal/alike/**", "!$test"]
          deny:
            - pkg: plat/features/internal/commit
            - pkg: plat/features/internal/bulk
            - pkg: plat/features/internal/query
            - pkg: plat/features/internal/cql2
            - pkg: plat/internal/store/kv
        cql2:
          files: ["${base-path}/features/internal/cql2/**", "!$test"]
          deny:
            - pkg: plat/features/internal/lookup
            - pkg: plat/features/internal/layer
            - pkg: plat/features/internal/commit
            - pkg: plat/features/internal/bulk
            - pkg: plat/features/internal/query
            - pkg: plat/internal/store/kv
        # Inside api: api -> encode -> call -> guard -> problem, with metrics -> guard, and feed apart.
        api-parts:
          files: ["${base-path}/api/internal/**", "!$test"]
          deny:
            - pkg: plat/api$
            - pkg: plat/ingest
            - pkg: plat/tiles
        encode:
          files: ["${base-path}/api/internal/encode/**", "!$test"]
          deny:
            - pkg: plat/api/internal/feed
            - pkg: plat/api/internal/metrics
        call:
          files: ["${base-path}/api/internal/call/**", "!$test"]
          deny:
            - pkg: plat/api/internal/encode
            - pkg: plat/api/internal/feed
            - pkg: plat/api/internal/metrics
        guard:
          files: ["${base-path}/api/internal/guard/**", "!$test"]
          deny:
            - pkg: plat/api/internal/call
            - pkg: plat/api/internal/encode
            - pkg: plat/api/internal/feed
            - pkg: plat/api/internal/metrics
            - pkg: plat/features
        metrics:
          files: ["${base-path}/api/internal/metrics/**", "!$test"]
          deny:
            - pkg: plat/api/internal/call
            - pkg: plat/api/internal/encode
            - pkg: plat/api/internal/feed
            - pkg: plat/features
        problem-and-feed:
          files: ["${base-path}/api/internal/problem/**", "${base-path}/api/internal/feed/**", "!$test"]
          deny:
            - pkg: plat/api/internal
        # Commands reach the engine only by its public packages.
        commands:
          files: ["${base-path}/cmd/plat/**", "!$test"]
          deny:
            - pkg: plat/internal/store/kv
            - pkg: plat/internal/bridge
        bridge:
          files: [$all, "!${base-path}/index/*.go", "!${base-path}/internal/bridge/**"]
          deny:
            - pkg: plat/internal/bridge/untyped
        # Geometry knows nothing of what is stored.
        geometry:
          files: ["${base-path}/internal/geometry/**", "!$test"]
          deny:
            - pkg: plat/internal/store
            - pkg: plat/internal/props
  exclusions:
    rules:
      # A wrapped io.EOF is a file that is cut off, never one that has ended.
      - {linters: [errorlint], source: "io\\.EOF"}
      - {linters: [unparam], path: _test\.go}

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
