- id: pqr-replay
  name: replay pqr certificates
  description: Each certificate must replay, and be about the program beside it.
  language: python
  entry: pqr-pre-commit
  args: [.]
  always_run: true  # or a commit that only deletes a certificate would skip it
  pass_filenames: false
