- id: ocl-check
  name: ocl-lsp check
  description: Check OCL constraints against their class model.
  entry: ocl-lsp check
  language: python
  files: '(?i)(\.(ocl|use|oclinecore|soil|ecore|uml|xmi|mdzip|puml|plantuml)|(^|/)ocl\.toml)$'
  # A change to a model can break constraints in files that did not change.
  pass_filenames: false

- id: ocl-fmt
  name: ocl-lsp fmt
  description: Format OCL constraints and textual models.
  entry: ocl-lsp fmt
  language: python
  files: '(?i)\.(ocl|use|oclinecore)$'
  require_serial: true
