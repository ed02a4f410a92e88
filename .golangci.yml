version: "2"
run:
  build-tags: [checked]
linters:
  default: standard
  enable: [errorlint, misspell, nolintlint, unconvert, unparam, wastedassign]
  settings:
    misspell:
      locale: UK
      mode: restricted
      ignore-rules: [ect, minimizing, neighborhood, neighborhoods, randomized] # a scheduling term, and titles of papers
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
