# Flags for `make run`, such as: make run ARGS='--listen 127.0.0.1:9000'
ARGS ?=
LINT = go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build run test lint

build:
	CGO_ENABLED=0 go build -trimpath -o bin/plat ./cmd/plat

run: build
	bin/plat serve $(ARGS) examples/*.geojson

test:
	go test ./...

lint:
	go vet ./...
	$(LINT) run ./...
