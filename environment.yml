# A thin wrapper of the pip lock, for conda and Binder.
# After `conda env create`, run `bash postBuild`, as Binder does. It writes the notebooks too.
name: halieutics
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.txt
