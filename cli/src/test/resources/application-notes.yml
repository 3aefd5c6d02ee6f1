precept:
  schema.mode: validate
  naming.table-prefix: app_
  mappings:
    locations: classpath:notes
    naming: underscore
    namespaces: { '[App\Entity]': dev.precept.cli.application.Notes }
    types: { counter: integer }
