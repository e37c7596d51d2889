FROM node:24-slim AS page
WORKDIR /web
COPY api/web/package.json api/web/package-lock.json api/web/.npmrc api/web/copy-libraries.sh ./
RUN npm ci --omit=dev --ignore-scripts && sh copy-libraries.sh

FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
COPY --from=page /web/page/lib api/web/page/lib
ARG VERSION=dev
RUN CGO_ENABLED=0 go build -trimpath -tags nomsgpack -ldflags "-s -w -X main.version=$VERSION" -o /out/plat ./cmd/plat && mkdir /out/data

FROM scratch
COPY --from=build /out/plat /usr/local/bin/plat
COPY --from=build --chown=65532:65532 /out/data /data
USER 65532:65532
ENV PATH=/usr/local/bin PLAT_DATA=/data PLAT_LISTEN=:8080 PLAT_LOG_FORMAT=json
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=1m CMD ["plat", "health"]
ENTRYPOINT ["plat"]
CMD ["serve"]
