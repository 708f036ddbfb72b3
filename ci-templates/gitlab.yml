# The merge-request gate. Add this job to .gitlab-ci.yml, or let `absint init --ci gitlab` write it.
absint:
  stage: test
  image: python:3.12 # has gcc and git; add your cross compiler in before_script
  interruptible: true
  # It has no `rules`, and so runs in the same pipelines as your other jobs. A rule for merge requests
  # here alone would start a pipeline without your tests, and GitLab would merge on its verdict.
  # If your test jobs have such rules of their own, not under `workflow`, copy them here.
  variables:
    # The git URL of pytest-absint. Name a full commit hash, and its build is cached.
    ABSINT_SOURCE: "git+https://example.com/pytest-absint.git@COMMIT"
    # The folder to analyze.
    ABSINT_PATH: "."
    # With `-c /dev/null` below, this keeps the project's pytest settings from hiding any C file.
    PYTEST_ADDOPTS: ""
    PIP_CACHE_DIR: $CI_PROJECT_DIR/.absint-cache/pip
  cache:
    key: absint
    paths: [.absint-cache]
    when: always
  before_script:
    - python -m pip install "$ABSINT_SOURCE"
  script:
    - |
      pytest --absint "$ABSINT_PATH" -o cache_dir="$CI_PROJECT_DIR/.absint-cache/pytest" \
        -c /dev/null --rootdir=. --confcutdir=. --noconftest --ignore-glob='*.py' -p no:doctest \
        --absint-html=absint-reports/absint.html \
        --absint-junit=absint-reports/absint.xml \
        --absint-codequality=absint-reports/codequality.json
  artifacts:
    when: always
    expose_as: absint report
    paths: [absint-reports/absint.html]
    reports:
      junit: absint-reports/absint.xml
      codequality: absint-reports/codequality.json
