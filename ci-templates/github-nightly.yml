# Refreshes the list of useful packs, which makes the gate faster on a large program, and proposes
# the new list in a pull request. Save it as .github/workflows/absint-nightly.yml.
# The gate uses the list once absint.toml has `packs = "absint-packs.json"` under [precision].
name: absint nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: absint-nightly

env:
  # The git URL of pytest-absint. Name a full commit hash, and its build is cached.
  ABSINT_SOURCE: "git+https://example.com/pytest-absint.git@COMMIT"
  # The folder to analyze. It must be the project root, which holds absint.toml.
  ABSINT_PATH: "."
  # With `-c /dev/null` below, this keeps the project's pytest settings from hiding any C file.
  PYTEST_ADDOPTS: ""

jobs:
  packs:
    runs-on: ubuntu-latest
    timeout-minutes: 360
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: actions/cache@v5
        with:
          path: ~/.cache/pip
          key: absint-pip-${{ runner.arch }}-${{ env.ABSINT_SOURCE }}
      - name: Install
        run: python -m pip install "$ABSINT_SOURCE"

      # Install your cross compiler, or generate compile_commands.json, here.

      - name: Analyze with all packs, then with the new list
        run: |
          analyze() {
            pytest --absint "$ABSINT_PATH" --absint-no-cache --absint-timeout=inf \
              -c /dev/null --rootdir=. --confcutdir=. --noconftest --ignore-glob='*.py' -p no:doctest \
              "$@"
          }
          analyze --absint-save-packs="$ABSINT_PATH/absint-packs.json"
          analyze
          cp "$ABSINT_PATH/absint-packs.json" "$RUNNER_TEMP"
      - uses: actions/upload-artifact@v7
        with:
          name: absint-packs
          path: ${{ runner.temp }}/absint-packs.json
          overwrite: true

  # Needs "Allow GitHub Actions to create and approve pull requests" in the repository's settings.
  propose:
    needs: packs
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v8
        with:
          name: absint-packs
          path: ${{ runner.temp }}
      - name: Propose the list if it has changed
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          cp "$RUNNER_TEMP/absint-packs.json" "$ABSINT_PATH"
          git add "$ABSINT_PATH/absint-packs.json"
          git diff --cached --quiet && exit 0
          git -c user.name='github-actions[bot]' \
            -c user.email='41898282+github-actions[bot]@users.noreply.github.com' \
            commit --message 'Refresh the useful packs'
          git push --force origin HEAD:refs/heads/absint-packs
          if [ -z "$(gh pr list --head absint-packs --json number --jq '.[].number')" ]; then
            gh pr create --head absint-packs --base "$GITHUB_REF_NAME" \
              --title 'Refresh the useful packs' --body 'The nightly analysis passes with this list.'
          fi
