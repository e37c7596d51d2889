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
    # Imports run one way: cmd -> api -> {ingest, tiles} -> features -> {index, storage}.
    depguard:
      rules:
        only-storage-knows-badger:
          files: [$all, "!**/storage/**"]
          deny: [{pkg: github.com/dgraph-io/badger}]
        only-api-knows-gin:
          files: [$all, "!**/api/**"]
          deny: [{pkg: github.com/gin-gonic/gin}]
        bottom:
          files: ["${base-path}/index/**", "${base-path}/storage/**", "!$test"]
          deny: [{pkg: plat/api}, {pkg: plat/ingest}, {pkg: plat/tiles}, {pkg: plat/features}, {pkg: plat/storage}, {pkg: plat/index}, {pkg: plat/internal/geometry/geo}]
        features:
          files: ["${base-path}/features/**", "!$test"]
          deny: [{pkg: plat/api}, {pkg: plat/ingest}, {pkg: plat/tiles}]
        ingest:
          files: ["${base-path}/ingest/**", "!$test"]
          deny: [{pkg: plat/api}, {pkg: plat/tiles}, {pkg: plat/storage}]
        tiles:
          files: ["${base-path}/tiles/**", "!$test"]
          deny: [{pkg: plat/api}, {pkg: plat/ingest}, {pkg: plat/storage}]
        api:
          files: ["${base-path}/api/**", "!$test"]
          deny: [{pkg: plat/storage}]
        shared:
          files: ["${base-path}/internal/**", "!$test"]
          deny: [{pkg: plat/api}, {pkg: plat/ingest}, {pkg: plat/tiles}, {pkg: plat/features}, {pkg: plat/storage}]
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
