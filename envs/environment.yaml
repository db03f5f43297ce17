# conda env create -f envs/environment.yaml
# Conda gives Python, and pip the same pinned packages that scripts/run installs.
name: mesostates
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e ..
