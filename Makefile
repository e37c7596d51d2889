# Flags for `make run`, `make bench` or `make bench-release`, such as: make run ARGS='--listen 127.0.0.1:9000'
ARGS ?=
DATA ?= ../shared/data
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
GO_BUILD = CGO_ENABLED=0 go build -trimpath -tags nomsgpack -ldflags '-s -w -X main.version=$(VERSION)'
LINT = go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
WEB = api/web
ROUNDS ?= 1
SEED ?= 1
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

.PHONY: build run cluster test test-page test-cluster test-race test-kills test-power-cuts lint compatible page dist bench bench-release thesis

build: page
	$(GO_BUILD) -o bin/plat ./cmd/plat

run: build
	bin/plat serve --keep-existing $(ARGS) examples/*.geojson

# Three nodes on loopback, at ports 8081 to 8083, until Ctrl-C.
cluster: build
	trap 'kill $$nodes 2>/dev/null; wait' INT TERM EXIT; \
	for n in 1 2 3; do \
		bin/plat serve --data plat-cluster/$$n --listen 127.0.0.1:808$$n --cluster-listen 127.0.0.1:622$$n \
			--cluster-peers 127.0.0.1:6221,127.0.0.1:6222,127.0.0.1:6223 $(ARGS) & nodes="$$nodes $$!"; \
	done; wait

test: page
	go test ./...

# The map page's table, editing, analysis and files, in Chromium. With SCREENSHOTS=DIR, each test leaves a picture.
# The build has no flags, so that it reuses what make test has compiled.
test-page: page
	go build -o bin/plat-test ./cmd/plat
	cd $(WEB) && PLAT='$(abspath bin/plat-test)' npm run --silent flows

# Clusters under faults, checked for linearizability. For a long run: make test-cluster ROUNDS=10 SEED=2
test-cluster:
	go test ./cmd/plat -v -count 1 -timeout 0 -parallel 4 -run TestCluster -cluster-rounds $(ROUNDS) -cluster-seed $(SEED)

# All the engine's tests under the race detector.
test-race:
	go test -race ./index/... ./features/... ./internal/store/kv/... ./tiles/... ./api/...

# Kills a busy server 1,000 times.
test-kills:
	go test ./cmd/plat -v -count 1 -timeout 0 -run TestKillsLoseNoWrite -kills 1000

# Opens what thousands of power cuts would leave. It needs Linux.
test-power-cuts:
	go test ./cmd/plat -v -count 1 -timeout 0 -run TestPowerCuts -cut-runs 9 -cut-share 0.15

lint: page
	go vet ./...
	$(LINT) run ./...
	cd bench && go vet ./... && $(LINT) run ./...
	cd $(WEB) && npm run --silent check

# Fails on a change to the Go or HTTP interface that would break a user of the release.
compatible:
	.ci/compatible

# Plat against PostGIS and the release; see docs/performance.md.
bench: build bin/plat-release
	cd bench && go run ./versus -data '$(abspath $(DATA))' $(ARGS)

# The same with the release in the place of PostGIS, and without the largest groups.
bench-release: build bin/plat-release
	cd bench && go run ./versus -data '$(abspath $(DATA))' -no-postgis $(ARGS)

# The XO-tree thesis's experiments, in page accesses; see docs/xo-tree.md.
thesis:
	@go run ./index/similar/internal/thesis -data '$(DATA)' -chart docs/similarity-thesis.svg $(ARGS)

bin/plat-release: VERSION = release
bin/plat-release: .ci/release
	set -e; source=$$(mktemp -d); trap 'rm -rf "$$source"' EXIT; \
	.ci/release "$$source"; \
	cd "$$source"; \
	$(GO_BUILD) -o '$(abspath $@)' ./cmd/plat

# One archive for each platform, and their checksums. It needs npm and zip.
dist: $(WEB)/page/lib
	rm -rf dist
	set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*} arch=$${platform#*/}; name=plat-$(VERSION)-$$os-$$arch; \
		GOOS=$$os GOARCH=$$arch $(GO_BUILD) -o dist/$$name/ ./cmd/plat; \
		cp -R LICENSE README.md openapi.yaml docs examples dist/$$name/; \
		if [ $$os = windows ]; then (cd dist && zip -qr $$name.zip $$name); else tar -C dist -czf dist/$$name.tar.gz $$name; fi; \
		rm -r dist/$$name; \
	done
	cd dist && $$(command -v sha256sum || echo shasum -a 256) plat-* > SHA256SUMS

# Puts the pages' libraries where the binary embeds them. Without npm, the pages load them from a CDN.
page:
	@if command -v npm >/dev/null; then $(MAKE) --silent $(WEB)/page/lib; \
	else echo "npm is not installed, so the map page and the API reference will load their libraries from a CDN."; fi

$(WEB)/page/lib: $(WEB)/package-lock.json $(WEB)/copy-libraries.sh
	cd $(WEB) && npm ci --silent --ignore-scripts && sh copy-libraries.sh
