version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocritic, intrange, makezero, misspell, nilerr, nolintlint, predeclared, revive, unconvert, unparam, usetesting, wastedassign]
  settings:
    staticcheck:
      # QF1005 would write each math.Pow(long expression, 2) out twice.
      checks: [all, -QF1005]
    revive:
      rules:
        - name: exported
          arguments: [disableStutteringCheck]
        - name: package-comments
        - name: error-strings
        - name: error-return
        - name: receiver-naming
        - name: var-naming
        - name: empty-block
        - name: unused-parameter
    nolintlint:
      require-explanation: true
      require-specific: true
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
