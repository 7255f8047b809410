# The service alone: give it a database with MATCHFIELD_DATABASE_URL, as
# docker-compose.yml does.

FROM --platform=$BUILDPLATFORM golang:1.26-alpine AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETOS TARGETARCH
RUN CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH \
    go build -trimpath -ldflags='-s -w' -o /matchfield ./cmd/matchfield

# Alpine has certificates for a database over TLS, and wget for a health check.
FROM alpine:3.22
COPY --from=build /matchfield /usr/local/bin/matchfield
USER 65532:65532
# The service refuses this address until a token exists.
ENV MATCHFIELD_LISTEN=0.0.0.0:8080
EXPOSE 8080
ENTRYPOINT ["matchfield"]
CMD ["serve"]
