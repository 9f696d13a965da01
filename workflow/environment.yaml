# Snakemake records this with each output. Jobs run in the Python that runs Snakemake, so conda is never needed.
channels: [conda-forge]
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -r ../requirements.txt
