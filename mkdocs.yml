site_name: pqr
site_description: Proved bounds on the size of quantum circuit families
strict: true
use_directory_urls: false  # so that the pages can be read straight from the disk
hooks: [docs/site_hooks.py]
exclude_docs: |
  /site_hooks.py
  __pycache__/
not_in_nav: /source/  # the files outside docs/ that a page links to

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false  # it would come from the network; Pygments colours the code instead
  navigation_depth: 2
extra_css: [site.css, colours.css]  # site_hooks.py writes the second

markdown_extensions:
  - codehilite:
      guess_lang: false
  - toc:
      permalink: "#"

nav:
  - Start: index.md
  - Tasks:
      - qiskit.md
      - tutorial.md
      - metrics.md
      - ci.md
      - certificates.md
  - Reference:
      - glossary.md
      - explain.md
      - commands.md
      - api.md
      - editors.md
      - notebooks.md
      - python.md
      - validation.md
      - language.md
      - algorithms.md
      - qura.md
  - What a proof rests on:
      - trust.md
      - coq.md
      - calculus.md
      - format.md
  - The project:
      - testing.md
      - solvers.md
      - performance.md
      - architecture.md
