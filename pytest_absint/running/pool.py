"""Runs jobs in long-lived worker processes. Every job gets an outcome, whatever befalls them."""

import selectors
import time
from dataclasses import dataclass
from typing import Any, Final

from pytest_absint.reports.progress import Progress
from pytest_absint.running.jobs import Job, Outcome
from pytest_absint.running.limits import Limits, Usage
from pytest_absint.running.memory import resident_bytes
from pytest_absint.running.process import WorkerGoneError, WorkerProcess
from pytest_absint.running.sampler import Position

_CHECK_SECONDS: Final = 0.1


@dataclass(frozen=True)
class _Assignment:
    index: int  # in the list of jobs
    usage: Usage


class Pool:
    def __init__(
        self, jobs: list[Job], size: int, limits: Limits, terms: dict[str, Any], progress: Progress
    ) -> None:
        """`terms` is the part of a worker's order that is the same for every job."""
        self._jobs = jobs
        self._size = size
        self._limits = limits
        self._terms = terms
        self._progress = progress
        # The largest comes off the end first, so that no long job starts when all else is done.
        self._waiting = sorted(range(len(jobs)), key=lambda index: (jobs[index].size, -index))
        self._workers: list[WorkerProcess] = []
        self._busy: dict[WorkerProcess, _Assignment] = {}
        self._outcomes: dict[int, Outcome] = {}

    def run(self) -> list[Outcome]:
        try:
            while self._waiting or self._busy:
                self._hand_out()
                self._listen()
                self._enforce_limits()
        finally:
            for worker in self._workers:
                worker.stop()
        return [self._outcomes[index] for index in range(len(self._jobs))]

    def _hand_out(self) -> None:
        while self._waiting and len(self._busy) < self._size:
            index = self._waiting.pop()
            job = self._jobs[index]
            self._progress.started(job.name)
            try:
                worker = self._idle_worker()
            except OSError as error:
                self._record(index, Outcome.failed(job, f"cannot start a process: {error}"))
                continue
            self._busy[worker] = _Assignment(index, Usage(time.monotonic()))
            worker.send({**self._terms, "request": job.request})

    def _idle_worker(self) -> WorkerProcess:
        if len(self._workers) == len(self._busy):
            self._workers.append(WorkerProcess())
        return next(worker for worker in self._workers if worker not in self._busy)

    def _listen(self) -> None:
        if not self._busy:
            return
        with selectors.DefaultSelector() as selector:
            for worker in self._busy:
                selector.register(worker.answers, selectors.EVENT_READ, worker)
                selector.register(worker.complaints, selectors.EVENT_READ, worker)
            events = selector.select(_CHECK_SECONDS)
        for key, _ in events:
            if (worker := key.data) not in self._busy:
                continue
            if key.fileobj is worker.complaints:
                worker.read_complaints()
            else:
                self._receive(worker)

    def _receive(self, worker: WorkerProcess) -> None:
        try:
            messages = worker.read_messages()
        except WorkerGoneError as error:
            messages = [{"crash": str(error)}]
        assignment = self._busy[worker]
        for message in messages:
            if "position" in message:
                position = Position(**message["position"])
                assignment.usage.move_to(position)
                self._progress.reached(self._jobs[assignment.index].name, str(position))
            else:
                self._conclude(worker, message)

    def _conclude(self, worker: WorkerProcess, answer: dict[str, Any]) -> None:
        assignment = self._busy.pop(worker)
        job, usage, result = self._jobs[assignment.index], assignment.usage, answer.get("result")
        if result is not None and result["error"] is None:
            outcome = Outcome("analyzed", result, cached=answer["cached"])
        elif usage.overrun is not None and answer.get("stopped"):
            alarms = result["alarms"] if result else []
            outcome = Outcome.failed(job, usage.account(len(alarms)), usage.overrun.status)
            outcome.partial = result
        elif result is None:
            outcome = Outcome.failed(job, answer["crash"])
        else:
            outcome = Outcome("error", error=result["error"])
        # After a crash, its state cannot be trusted.
        if result is None or usage.overrun or not self._limits.leaves_room(usage, self._size):
            self._discard(worker)
        elif not self._waiting:
            worker.dismiss()
        self._record(assignment.index, outcome)

    def _enforce_limits(self) -> None:
        now = time.monotonic()
        usages = {worker: assignment.usage for worker, assignment in self._busy.items()}
        for worker, usage in usages.items():
            peak = usage.position.peak_bytes if usage.position else 0
            usage.resident = resident_bytes(worker.pid) or peak
        everyone = list(usages.values())
        for worker, usage in usages.items():
            usage.overrun = usage.overrun or self._limits.overrun(usage, everyone, now)
            if self._limits.must_kill(usage, everyone, now):
                worker.kill()
                self._conclude(worker, {"stopped": True})
            elif usage.overrun is not None:
                worker.dismiss()

    def _discard(self, worker: WorkerProcess) -> None:
        self._workers.remove(worker)
        worker.stop()

    def _record(self, index: int, outcome: Outcome) -> None:
        self._outcomes[index] = outcome
        self._progress.finished(self._jobs[index].name)
