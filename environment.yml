# A thin wrapper of the pip lock, for conda and Binder. It has not been tested with conda.
# After `conda env create`, run `bash postBuild`, as Binder does.
name: halieutics
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.txt
