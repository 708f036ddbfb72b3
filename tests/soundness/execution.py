"""Builds an instrumented program with Clang's sanitizers, and runs it on many inputs."""

import os
import platform
import re
import shutil
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from .program import ANOTHER_FILE, FILE

_HERE = Path(__file__).parent
# UBSan's checks, with the kinds that each one finds.
_CHECKS = {
    "integer-divide-by-zero,float-divide-by-zero": {"division-by-zero"},
    "signed-integer-overflow": {"signed-overflow"},
    "shift-exponent": {"invalid-shift"},
    "shift-base": set(),  # finds two kinds, and one of them may be on
    "array-bounds,vla-bound": {"out-of-bounds"},
    "null,nonnull-attribute": {"null-dereference"},
    "alignment": {"invalid-pointer"},
    "float-cast-overflow": {"float-to-int"},
    "unsigned-integer-overflow": {"unsigned-overflow"},
    "implicit-integer-truncation": {"narrowing"},
}
_OFF_BY_DEFAULT = {"unsigned-overflow", "narrowing"}
_FLAGS = ["-w", "-g1", "-gdwarf-4", "-ffp-contract=off", "-fno-builtin"]
# A folded overflow would not trap.
_NO_FOLDING = {"clang": "-ffp-exception-behavior=strict", "gcc": "-frounding-math"}
_QUIET = "symbolize=0:handle_segv=0:handle_sigbus=0:handle_sigfpe=0:allocator_may_return_null=1"
_OPTIONS = {
    "ASAN_OPTIONS": f"{_QUIET}:detect_leaks=0:detect_stack_use_after_return=1:redzone=128"
    ":min_uar_stack_size_log=16:max_uar_stack_size_log=16",
    "MSAN_OPTIONS": _QUIET,
}
# ASan guards only the end of a global, so each section needs one to come before the program's.
_GUARDS = 'char absint_bss[1], absint_data[1] = {1}; const char absint_rodata[1] = "";\n'
_RUNS, _PROBES_PER_RUN, _PROBES_IN_ALL = 48, 30_000, 400_000
_MAX_CONSTANTS = 256


class NotRunnable(Exception):
    """The compiler or the loader refuses the program."""


@dataclass
class Run:
    time: int = 0  # how many probes it passed
    contradictions: list = field(default_factory=list)  # (probe, value, time)
    kinds: tuple = ()  # its first error is one of these
    lines: tuple = ()  # where it ended, and the calls that led there


def is_available():
    tools = all(shutil.which(tool) for tool in ("clang", "gcc", "addr2line"))
    return tools and (platform.system(), platform.machine()) == ("Linux", "x86_64")


def build_runtimes(folder):
    for sanitizer in ("address", "memory"):
        flags = [f"-fsanitize={sanitizer}", "-O1", "-w", "-rdynamic", "-fno-omit-frame-pointer"]
        output = ["-o", folder / sanitizer, "-lm", "-ldl"]
        subprocess.run(["clang", *flags, _HERE / "runtime.c", *output], check=True)


def execute(instrumented, program, sanitizers, runtimes, folder):
    """The sanitizers cannot share a build, so of one input's runs the shortest counts: the others
    went on after an error that they cannot see."""
    driver, _, other = program.driver.partition(ANOTHER_FILE)
    sources = [folder / "instrumented.c"]
    sources[0].write_text(_source(instrumented.text + driver, program.settings))
    if other:
        sources.append(folder / "other.c")
        sources[1].write_text(f'#include "{_HERE}/probes.h"\n{other}')
    build = [program.compiler, *_FLAGS, _NO_FOLDING[program.compiler], _checks(program), *sources]
    plan = _plan(instrumented, program.settings)
    builds = [_run(build, sanitizer, plan, runtimes, folder) for sanitizer in sanitizers]
    common = [number for number in builds[0] if all(number in runs for runs in builds)]
    return [min((runs[number] for runs in builds), key=_ends_first) for number in common]


def _ends_first(run):
    return run.time, not run.kinds, len(run.contradictions)


def _checks(program):
    settings = program.settings
    off = _OFF_BY_DEFAULT.difference(settings.get("enable", ())).union(settings.get("disable", ()))
    checks = ",".join(check for check, kinds in _CHECKS.items() if kinds.isdisjoint(off))
    return "-fsanitize=" + (checks.replace("array-", "") if program.compiler == "gcc" else checks)


def _source(text, settings):
    clock = settings.get("clock_function")
    tick = f"void {clock}(void) {{ absint_tick(); }}\n" if clock else ""
    return f'#include "{_HERE}/probes.h"\n{_GUARDS}#line 1 "{FILE}"\n{text}\n{tick}'


def _plan(instrumented, settings):
    limits = [limit for probe in instrumented.probes for limit in probe.limits]
    found = re.findall(r"(?<![\w.])\d+(?:\.\d+)?", instrumented.original)
    constants = list(dict.fromkeys(["0", *found]))[:_MAX_CONSTANTS]
    numbers = [_RUNS, _PROBES_PER_RUN, _PROBES_IN_ALL, settings.get("max_clock", -1)]
    numbers += [len(constants), *constants, len(instrumented.probes), *limits]
    return " ".join(
        number.hex() if isinstance(number, float) else str(number) for number in numbers
    )


def _run(build, sanitizer, plan, runtimes, folder):
    library = folder / "program.so"
    sanitize = [f"-fsanitize={sanitizer}", "-fno-sanitize-recover=all"]
    link = ["-shared", "-fPIC", "-nostdlib", "-Wl,-Bsymbolic,--wrap=malloc,--wrap=atexit"]
    _output([*build, *sanitize, *link, "-o", library])
    output = _output([runtimes / sanitizer, library], input=plan, env=os.environ | _OPTIONS)
    records = [line.split() for line in output.splitlines()]
    ends = [record for record in records if record[2] == "end"]
    line_of = _lines(library, sorted({address for end in ends for address in end[4:]}))
    started, finished = {}, {}
    for number, time, what, *rest in records:
        run = started.setdefault(number, Run())
        if what == "probe":
            run.contradictions.append((int(rest[0]), rest[1], int(time)))
        else:
            run.kinds = () if rest[0] == "-" else tuple(rest[0].split(","))
            run.lines = tuple(line_of[address] for address in rest[1:])
            run.time, finished[number] = int(time), run
    return finished


def _lines(library, addresses):
    if not addresses:
        return {}
    places = _output(["addr2line", "-e", library, *addresses]).splitlines()
    lines = [re.search(r":(\d+)", place) for place in places]
    return {a: int(line[1]) if line else 0 for a, line in zip(addresses, lines, strict=True)}


def _output(command, **more):
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", **more)
    if done.returncode:
        errors = [line for line in done.stderr.splitlines() if "error" in line]
        raise NotRunnable((errors or [done.stderr.strip()])[0])
    return done.stdout
