- id: pqr-replay
  name: replay pqr certificates
  description: Each certificate must replay, and be about the program beside it.
  language: python
  entry: pqr replay
  args: [.]
  files: (?i)\.(pq|cert)$
  pass_filenames: false
