"""Leaves out the combinations of a program's configurations that no linker would accept."""

import json
import re
from typing import Final

from pytest_absint.running.jobs import Job, Outcome

_LINK_ERROR: Final = re.compile(r"is defined twice: |cannot be linked with")


def without_unlinkable(finished: list[tuple[Job, Outcome]]) -> list[tuple[Job, Outcome]]:
    """Such an error stays if one of the job's configurations links with nothing."""
    refused = [job for job, outcome in finished if _is_link_error(outcome)]
    if not refused:
        return finished
    linked = {way for job, outcome in finished if not _is_link_error(outcome) for way in _ways(job)}
    return [
        (job, outcome)
        for job, outcome in finished
        if not (_is_link_error(outcome) and _ways(job) <= linked)
    ]


def _is_link_error(outcome: Outcome) -> bool:
    return outcome.error is not None and bool(_LINK_ERROR.search(outcome.error["message"]))


def _ways(job: Job) -> set[tuple[str, str]]:
    return {(job.name, json.dumps(source)) for source in job.request["sources"]}
