package: client
output: client.gen.go
generate:
  models: true
  client: true
compatibility:
  always-prefix-enum-values: true
output-options:
  name-normalizer: ToCamelCaseWithInitialisms
  additional-initialisms: [FK, SNR]
  prefer-skip-optional-pointer-on-container-types: true
  skip-prune: true
