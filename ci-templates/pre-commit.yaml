# A hook for pre-commit (https://pre-commit.com). Add it to .pre-commit-config.yaml.
repos:
  - repo: local
    hooks:
      - id: absint
        name: absint
        language: python
        # The git URL of pytest-absint.
        additional_dependencies: ["git+https://example.com/pytest-absint.git@COMMIT"]
        entry: >-
          env PYTEST_ADDOPTS= pytest --absint . --absint-tracked-only --quiet
          -c /dev/null --rootdir=. --confcutdir=. --noconftest --ignore-glob=*.py -p no:doctest
        files: '\.[chi]$|(^|/)(absint\.toml|absint-baseline\.jsonl|absint-contracts\.toml|pyproject\.toml)$'
        # A changed header can break any file. Those that it does not touch come from the cache.
        pass_filenames: false
