site_name: ucverify
site_description: Check unit-commitment schedules, prove their optimality gap, and regression-test solvers.
strict: true
exclude_docs: |
  *.py
  __pycache__
hooks: [docs/mathml.py]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

extra_css: [tables.css]

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections, navigation.footer]

nav:
  - index.md
  - tutorial.md
  - How to:
      - Check, bound and gate: how-to.md
      - Bring your own solver: solvers.md
      - Work in a notebook: notebooks.md
      - Check PyPSA: pypsa.md
      - Check Egret: egret.md
      - Check UnitCommitment.jl: unitcommitment-jl.md
  - Reference:
      - commands.md
      - Python: python.md
      - model.md
      - systems.md
      - formats.md
      - Tables: tables.md
      - hints.md
      - experiments.md
      - reports.md
      - scale.md
      - glossary.md
  - Methods:
      - bounds.md
      - heuristics.md
      - memetic.md
      - performance.md
      - architecture.md

markdown_extensions:
  - pymdownx.arithmatex: { generic: true }
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_section_style: list
            filters: ["!^_", "!^(features|require_bus|bus_number)$"]
            heading_level: 3
            inherited_members: true
            members_order: source
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            separate_signature: true
