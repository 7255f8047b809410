version: "2"

run:
  allow-parallel-runners: true

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - gocheckcompilerdirectives
    - gocritic
    - intrange
    - misspell
    - nilnesserr
    - noctx
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign

  settings:
    depguard:
      # A request travels one way: api, service, then store or compute.
      # Tests may import across layers to build their fixtures.
      rules:
        compute:
          files: ["${config-path}/compute/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - gonum.org/v1/gonum
            - golang.org/x/sync
            - golang.org/x/sys/cpu
            - github.com/matchfield/matchfield/compute
            - github.com/matchfield/matchfield/internal/fault
          deny:
            - { pkg: database, desc: &no-io "compute does no I/O, SQL or HTTP" }
            - { pkg: log, desc: *no-io }
            - { pkg: net, desc: *no-io }
            - { pkg: os, desc: *no-io }
            - { pkg: syscall, desc: *no-io }
        formats:
          files: ["${config-path}/formats/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: github.com/matchfield/matchfield/api, desc: &formats "formats builds on compute's value types alone" }
            - { pkg: github.com/matchfield/matchfield/service, desc: *formats }
            - { pkg: github.com/matchfield/matchfield/store, desc: *formats }
        store:
          files: ["${config-path}/store/**", "${config-path}/migrations/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: github.com/matchfield/matchfield/api, desc: &store "store builds on compute's value types and the migrations alone" }
            - { pkg: github.com/matchfield/matchfield/formats, desc: *store }
            - { pkg: github.com/matchfield/matchfield/service, desc: *store }
        service:
          files: ["${config-path}/service/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: github.com/matchfield/matchfield/api, desc: &service "HTTP belongs to api" }
            - { pkg: net/http, desc: *service }
        api:
          files: ["${config-path}/api/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: github.com/matchfield/matchfield/store, desc: &api "api reaches the database through service" }
            - { pkg: github.com/jackc/pgx, desc: *api }
        test-support:
          files: ["!$test", "!**/internal/*test/**"]
          list-mode: lax
          deny:
            - { pkg: github.com/matchfield/matchfield/internal/pgtest, desc: &test "for tests only" }
            - { pkg: github.com/matchfield/matchfield/internal/testdata, desc: *test }
    errcheck:
      exclude-functions:
        - (github.com/jackc/pgx/v5.Tx).Rollback # deferred, and a no-op after Commit
    gocritic:
      disabled-checks:
        - ifElseChain
    govet:
      enable: [nilness, unusedwrite]
    misspell:
      # No locale: prose is British, while Go's and HTTP's own names are American.
      mode: restricted
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      enable-default-rules: true
      rules:
        - name: unused-parameter # a name documents a callback's argument
          disabled: true

  exclusions:
    generated: strict
    presets: [std-error-handling]
    rules:
      - path: _test\.go
        linters: [noctx, unparam]
      - path: ^(cmd/matchfield/internal|api/client)/ # every response goes to client.Read, which closes it
        linters: [bodyclose]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/matchfield/matchfield]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
