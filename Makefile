# Flags for `make run`, such as: make run ARGS='--listen 127.0.0.1:9000'
ARGS ?=
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
GO_BUILD = CGO_ENABLED=0 go build -trimpath -tags nomsgpack -ldflags '-s -w -X main.version=$(VERSION)'
LINT = go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
WEB = api/web

.PHONY: build run test lint page

build: page
	$(GO_BUILD) -o bin/plat ./cmd/plat

run: build
	bin/plat serve $(ARGS) examples/*.geojson

test: page
	go test ./...

lint: page
	go vet ./...
	$(LINT) run ./...
	cd bench && go vet ./... && $(LINT) run ./...
	cd $(WEB) && npm run --silent check

# Puts MapLibre where the binary embeds it. Without npm, the map page loads it from a CDN.
page:
	@if command -v npm >/dev/null; then $(MAKE) --silent $(WEB)/page/maplibre-gl.js; \
	else echo "npm is not installed, so the map page will load MapLibre from a CDN."; fi

$(WEB)/page/maplibre-gl.js: $(WEB)/package-lock.json
	cd $(WEB) && npm ci --silent --ignore-scripts
	cp $(WEB)/node_modules/maplibre-gl/dist/maplibre-gl.css $(WEB)/node_modules/maplibre-gl/dist/maplibre-gl.js $(WEB)/page/
