site_name: hydroflex
site_description: Flexible floating bodies as FMUs, with sectional loads
site_dir: build/docs
use_directory_urls: false  # so that the pages also open from a folder
strict: true
validation: { omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn }
exclude_docs: generate/
hooks: [docs/generate/equations.py]
plugins: [search]
extra_css: [manual.css]
theme:
  name: material
  font: false
  palette: { primary: blue grey }
  icon: { logo: material/waves }
  features: [navigation.tabs, navigation.sections, navigation.footer, content.code.copy, search.highlight]
markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex: { generic: true }
  - toc: { permalink: true }
nav:
  - Home: [index.md, choosing.md]
  - Tutorials: [tutorials/barge.md, tutorials/turbine.md, tutorials/master.md]
  - How-to guides:
      - The body: [how-to/importing.md, how-to/cad.md, how-to/members.md, how-to/plates.md, how-to/bodies.md]
      - Wind turbines: [how-to/turbines.md, how-to/openfast.md, how-to/mooring.md, how-to/rotor.md]
      - Waves and loads:
          - how-to/seas.md
          - how-to/roll-damping.md
          - how-to/speed.md
          - how-to/second-order.md
          - how-to/large-waves.md
          - how-to/slamming.md
      - Results: [how-to/fatigue.md, how-to/sweeps.md, how-to/extremes.md, how-to/load-mapping.md, how-to/report.md]
      - Other programs:
          - how-to/coupling.md
          - how-to/native.md
          - how-to/model-exchange.md
          - how-to/state-space.md
          - how-to/systems.md
      - Masters:
          - how-to/masters/fmpy.md
          - how-to/masters/pyfmi.md
          - how-to/masters/openmodelica.md
          - how-to/masters/libcosimpy.md
          - how-to/masters/ecospy.md
  - Reference:
      - conventions.md
      - reference/case-file.md
      - reference/commands.md
      - reference/python.md
      - reference/variables.md
      - reference/verification.md
      - reference/meshes.md
      - reference/databases.md
      - reference/fe-modes.md
      - reference/fmu.md
      - reference/components.md
      - architecture.md
  - Theory and validation: [theory/method.md, theory/imperfect-data.md, theory/validation.md, theory/performance.md]
