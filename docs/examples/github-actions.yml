name: proofs
on: [push, pull_request]

env:
  PQR: git+https://example.org/pqr.git@COMMIT  # where your copy of pqr is, at a fixed commit

jobs:
  replay:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install "$PQR" pytest pytest-xdist
      - run: pqr replay proofs
      # The same again, as a JUnit report.
      - run: pytest --pqr proofs -n auto --junitxml=proofs.xml
