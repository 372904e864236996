- id: cdscalc-check
  name: cdscalc check
  description: Find errors in credit default swap trade, curve and rate files.
  entry: cdscalc check
  language: python
  files: '(?i)(trades|curves|rates)[^/]*\.(csv|tsv|xlsx|json|jsonl|xml|zip|gz)$'
  # All the files go to one process, so that ids are compared and trades find their curves.
  require_serial: true
