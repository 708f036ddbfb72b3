"""A worker process: the only place where the plugin imports the analyzer.

It reads one order from each line of its input, and answers each with one line of JSON. Before that,
other lines tell where the analysis is. The end of the input stops an analysis that is under way.
"""

import gc
import hashlib
import json
import os
import select
import signal
import sys
import threading
from dataclasses import asdict
from typing import Any, BinaryIO, Final

from analyzer import api
from pytest_absint.running.cache import Cache
from pytest_absint.running.sampler import Sampler
from pytest_absint.running.symbols import symbols_of

# Generated C nests deeply, and the analyzer follows it by recursion.
_STACK_BYTES: Final = 512 * 2**20
_SMALLEST_STACK_BYTES: Final = 16 * 2**20
_FRAME_BYTES: Final = 2560


def main(lifeline: int) -> None:
    watchdog = _start_watchdog(lifeline)
    # A stray print, or a compiler that reads its input, must not touch the conversation.
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    # The analyzer's data is large, long-lived and has few cycles: scanning it often is waste.
    gc.freeze()
    gc.set_threshold(200_000, 30, 100)
    _on_deep_stack(orders, answers)
    os.kill(watchdog, signal.SIGKILL)
    os.waitpid(watchdog, 0)
    os._exit(0)  # there is no need to free every object first


def _start_watchdog(lifeline: int) -> int:
    """Ends our process group, compilers included, if pytest dies without the chance to do it.

    This takes a process, since compiled code would not let another thread run.
    """
    pid = os.fork()
    if pid == 0:
        try:
            os.closerange(0, 3)
            os.read(lifeline, 1)
        finally:
            os.killpg(0, signal.SIGKILL)
    os.close(lifeline)
    return pid


def _on_deep_stack(orders: BinaryIO, answers: BinaryIO) -> None:
    size = _STACK_BYTES
    while True:
        sys.setrecursionlimit(size // _FRAME_BYTES)
        thread = threading.Thread(target=_serve, args=(orders, answers))
        try:
            threading.stack_size(size)
            thread.start()
        except (RuntimeError, ValueError):  # the address space is limited
            if size <= _SMALLEST_STACK_BYTES:
                raise
            size //= 4
        else:
            thread.join()
            return


def _serve(orders: BinaryIO, answers: BinaryIO) -> None:
    def send(message: dict[str, Any]) -> None:
        answers.write(json.dumps(message).encode() + b"\n")
        answers.flush()

    def is_dismissed() -> bool:
        return bool(select.select([orders], [], [], 0)[0])

    for line in orders:
        order = json.loads(line)
        try:
            answer = json.dumps(_carry_out(order, Sampler(send, is_dismissed)))
        except MemoryError:
            answer = '{"crash": "the analysis ran out of memory"}'
        except RecursionError:
            answer = '{"crash": "the code is nested too deeply to analyze"}'
        except Exception as error:
            answer = json.dumps({"crash": _describe(error, order["traceback"])})
        answers.write(answer.encode() + b"\n")
        answers.flush()


def _carry_out(order: dict[str, Any], sampler: Sampler) -> dict[str, Any]:
    prepared = api.prepare(order["request"])
    if order.get("symbols") and prepared.error is None:
        [unit] = prepared.units
        symbols = asdict(symbols_of(unit.text, list(unit.originals)))
        return {"result": {"error": None, "symbols": symbols}, "cached": False}
    if order.get("cache") is None or prepared.error is not None:
        return _analyze(prepared, sampler)
    cache = Cache(order["cache"])
    key = hashlib.sha256((order["code_digest"] + prepared.digest()).encode()).hexdigest()
    if (result := cache.get(key)) is not None:
        return {"result": result, "cached": True}
    answer = _analyze(prepared, sampler)
    # A failure or a stop may come from the machine, and be gone next time.
    if answer["result"]["error"] is None:
        cache.put(key, answer["result"])
    return answer


def _analyze(prepared: api.Prepared, sampler: Sampler) -> dict[str, Any]:
    gc.collect()  # what the last analysis left, which the high thresholds would keep
    result = api.analyze(prepared, sampler)
    return {"result": result, "cached": False, "stopped": sampler.has_stopped}


def _describe(error: Exception, with_traceback: bool) -> str:
    import traceback

    if isinstance(error, OSError):
        return f"the analysis could not run: {error}"
    frame = traceback.extract_tb(error.__traceback__, limit=-1)[0]
    summary = (
        f"internal error in the analyzer, please report it: {type(error).__name__}: {error}"
        f" (at {os.path.basename(frame.filename)}:{frame.lineno})"
    )
    if with_traceback:
        return summary + "\n" + "".join(traceback.format_exception(error, limit=-60))
    return summary
