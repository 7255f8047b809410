package: rest
output: rest.gen.go
generate:
  models: true
  chi-server: true
  strict-server: true
compatibility:
  always-prefix-enum-values: true
output-options:
  name-normalizer: ToCamelCaseWithInitialisms
  additional-initialisms: [FK, SNR]
  prefer-skip-optional-pointer-on-container-types: true
  skip-prune: true
  overlay:
    path: overlay.yaml
