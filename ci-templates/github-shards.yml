# The pull-request gate, split over several machines. Use it in place of github.yml.
name: absint

on:
  pull_request:
  merge_group: # a merge queue waits for a required check, and starts it with this event
  push:
    branches: [main, master]

permissions:
  contents: read

concurrency:
  group: absint-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

env:
  # The git URL of pytest-absint. Name a full commit hash, and its build is cached.
  ABSINT_SOURCE: "git+https://example.com/pytest-absint.git@COMMIT"
  # The folder to analyze. It must be the project root, which holds absint.toml.
  ABSINT_PATH: "."
  # With `-c /dev/null` below, this keeps the project's pytest settings from hiding any C file.
  PYTEST_ADDOPTS: ""

jobs:
  shard:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4] # count up from 1, as far as you like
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

      - uses: actions/cache/restore@v5
        with:
          path: ${{ runner.temp }}/absint-cache
          key: absint-shard-${{ matrix.shard }}-${{ github.sha }}
          restore-keys: absint-shard-${{ matrix.shard }}-
      - name: Analyze
        env:
          SHARD: ${{ matrix.shard }}
          SHARDS: ${{ strategy.job-total }}
        # The gate job judges and annotates. --absint-html adds what its page needs to the JSON.
        run: |
          env -u GITHUB_ACTIONS pytest --absint "$ABSINT_PATH" --absint-shard="$SHARD/$SHARDS" \
            -o cache_dir="$RUNNER_TEMP/absint-cache" \
            -c /dev/null --rootdir=. --confcutdir=. --noconftest --ignore-glob='*.py' -p no:doctest \
            --absint-html=/dev/null --absint-json="$RUNNER_TEMP/shards/$SHARD.json" || [ $? = 1 ]
      - uses: actions/cache/save@v5
        with:
          path: ${{ runner.temp }}/absint-cache
          key: absint-shard-${{ matrix.shard }}-${{ github.sha }}
      - uses: actions/upload-artifact@v7
        with:
          name: absint-shard-${{ matrix.shard }}
          path: ${{ runner.temp }}/shards
          overwrite: true

  gate:
    needs: shard
    if: always() # a required check that is skipped would count as passed
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 2 # the first parent of a pull request's merge commit is its base
          persist-credentials: false

      - name: Show what this pull request accepts
        if: github.event_name == 'pull_request'
        run: |
          added() { git diff --text --unified=0 HEAD^1 HEAD -- "$@" | tr -d '\r' | grep -a '^+'; }
          accepted="$RUNNER_TEMP/accepted"
          added '*absint-baseline.jsonl' | grep -a '"kind"' >"$accepted" || true
          added '*.[chi]' | grep -aE 'absint:[[:blank:]]*ignore' >>"$accepted" || true
          if [ -s "$accepted" ]; then
            count=$(grep -ac '' "$accepted")
            echo "::warning title=Accepted alarms::Baseline entries and suppressions that this pull request adds or changes: $count. See the job summary."
            {
              echo "## :warning: This pull request accepts alarms ($count)"
              echo '```diff'
              head -n 200 "$accepted" | cut -c 1-1000
              echo '```'
            } >>"$GITHUB_STEP_SUMMARY"
          fi

      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: actions/cache@v5
        with:
          path: ~/.cache/pip
          key: absint-pip-${{ runner.arch }}-${{ env.ABSINT_SOURCE }}
      - name: Install
        run: python -m pip install "$ABSINT_SOURCE"

      - uses: actions/download-artifact@v8
        with:
          pattern: absint-shard-*
          path: ${{ runner.temp }}/shards
          merge-multiple: true
      - name: Merge
        run: |
          cd "$ABSINT_PATH"
          absint merge "$RUNNER_TEMP"/shards/*.json \
            --html="$RUNNER_TEMP/reports/absint.html" \
            --json="$RUNNER_TEMP/reports/absint.json" \
            --junit="$RUNNER_TEMP/reports/absint.xml" \
            --sarif="$RUNNER_TEMP/reports/absint.sarif"

      - uses: actions/upload-artifact@v7
        id: reports
        if: ${{ !cancelled() }}
        with:
          name: absint-reports
          path: ${{ runner.temp }}/reports
          overwrite: true
    outputs:
      reports: ${{ steps.reports.outputs.artifact-id }}

  # Apart from the gate, so that nothing from the pull request runs with the right to write.
  # A private repository that has code scanning sets the variable ABSINT_CODE_SCANNING to true.
  code-scanning:
    needs: gate
    if: >-
      !cancelled() && needs.gate.outputs.reports && github.event_name != 'merge_group' &&
      (!github.event.repository.private || vars.ABSINT_CODE_SCANNING == 'true')
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      actions: read
      contents: read
      security-events: write
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v8
        with:
          name: absint-reports
          path: ${{ runner.temp }}/reports
      - uses: github/codeql-action/upload-sarif@v4
        continue-on-error: true # a fork's token may be refused; the gate has given the verdict
        with:
          sarif_file: ${{ runner.temp }}/reports/absint.sarif
          category: absint
