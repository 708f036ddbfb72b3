"""What a pass assumes of the threads that it has run."""

from analyzer.concurrency.footprints import Board
from analyzer.concurrency.schedule import Schedule
from analyzer.concurrency.threads import HANDLER, TASK, Thread
from analyzer.memory.objects import LOCAL
from analyzer.semantics.machine import Machine


def state_thread_assumptions(
    machine: Machine, schedule: Schedule, board: Board, threads: list[Thread]
) -> None:
    findings = machine.run.findings
    for thread in threads:
        function = thread.function
        if function is not None:
            for message in _of_thread(schedule, thread):
                findings.state_assumption(function.name, message, function.span)
    has_tasks = any([thread.kind == TASK for thread in threads])
    other = "other task or handler" if has_tasks else "handler"
    for owner in board.shared:
        if owner.kind == LOCAL and owner.symbol is not None:
            message = f"no {other} calls `{owner.function}` while it shares `{owner.name}`"
            findings.state_assumption(owner.function, message, owner.symbol.span)


def _of_thread(schedule: Schedule, thread: Thread) -> list[str]:
    name, held_back = f"`{thread.name}`", thread not in schedule.free
    if thread.kind != HANDLER:
        if thread.arguments is not None:
            return []
        start = ", starts only once its address is given away," if held_back else ""
        return [
            f"the task {name} has one instance{start} and waits only in functions without a body"
            " or for PendSV"
        ]
    messages = [f"{name} does not interrupt itself"]
    if "nmi" in thread.name.lower().split("_"):
        messages[0] += ", and does not run while interrupts are masked"
    if held_back and thread.arguments is None:
        messages.append(f"{name} is disabled at reset, and until the analyzed code enables it")
    if schedule.has_priority(thread) and schedule.priority(thread).lo > -255:
        messages.append(f"{name} has only the priorities that the analyzed code gives it")
    return messages
