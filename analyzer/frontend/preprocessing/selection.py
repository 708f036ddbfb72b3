"""Chooses the preprocessor and the headers.

Best is the target's own compiler with its own headers. Failing that, any compiler expands macros
over the bundled headers, and failing that, pcpp does.
"""

import os
from typing import Final, NamedTuple

from analyzer.errors import AnalysisError
from analyzer.frontend.preprocessing.compiler import ask, run_compiler
from analyzer.frontend.preprocessing.files import LIBC, NEWLIB_PROBE, PROBE_NAMES
from analyzer.frontend.preprocessing.job import Job, Output
from analyzer.frontend.preprocessing.libraries import library_of
from analyzer.frontend.preprocessing.markers import Piece
from analyzer.frontend.preprocessing.probe import read_probe, target_from_macros
from analyzer.frontend.targets import TARGETS, Target
from analyzer.ir.library import CLibrary

_WRAPPERS: Final = ("ccache", "sccache", "distcc", "icecc", "buildcache")
_HOST_COMPILERS: Final = ("cc", "gcc", "clang")
_CROSS_COMPILERS: Final = {
    "arm-cortex-m": ("arm-none-eabi-gcc",),
    "avr": ("avr-gcc",),
    "msp430": ("msp430-elf-gcc", "msp430-gcc"),
    "riscv32": ("riscv32-unknown-elf-gcc", "riscv32-esp-elf-gcc", "riscv-none-elf-gcc"),
    "aarch64": ("aarch64-linux-gnu-gcc", "aarch64-none-elf-gcc"),
    "i386": ("i686-linux-gnu-gcc",),
    "x86_64": ("x86_64-linux-gnu-gcc",),
}
# By prefix, compilers that a target stands in for when they are absent. Xtensa has none of its own.
_OTHER_COMPILERS: Final = (
    ("arm-zephyr-eabi-", "arm-cortex-m"),
    ("aarch64-", "aarch64"),
    ("x86_64-zephyr-", "x86_64"),
    ("riscv64-", "aarch64"),  # which has the same types
    ("riscv", "riscv32"),
    ("xtensa-", "riscv32"),
)
_MACHINES: Final = {"amd64": "x86_64", "arm64": "aarch64", "i686": "i386"}


class Expansion(NamedTuple):
    pieces: list[Piece]
    target: Target
    stand_in: str
    library: CLibrary


def expand(job: Job, setting: list[str], named: str | None) -> Expansion:
    """`setting` is the `compiler` setting's programs, and `named` the `target` setting."""
    if named is not None and named not in TARGETS:
        message = f"unknown target `{named}`; the targets are {', '.join(TARGETS)}"
        raise AnalysisError(message, job.source)
    setting = [word for word in setting if os.path.basename(word) not in _WRAPPERS]
    implied = _target_of(setting[0]) if setting else None
    if implied == "aarch64" and any(flag.startswith("-march=rv32") for flag in job.flags.machine):
        implied = "riscv32"  # whatever width the name has
    command = _own_compiler(job, setting, named)
    if command is not None:
        own = _with_driver_flags(job, command)
        _refuse_foreign_device(own, command)
        output = _with_own_headers(command, own, named)
        macros = read_probe(output.pieces)
        if named is None or (implied == named and not macros):
            return _finish(output, own, command, named)
        if macros and target_from_macros(macros, own.flags, job.source).name == named:
            return _finish(output, own, command, named)
    elif setting and setting[0] not in _HOST_COMPILERS and not (named or implied):
        message = f"the compiler `{setting[0]}` is not installed; install it, or set `target`"
        raise AnalysisError(f"{message} to use the bundled headers", job.source)
    job = _with_driver_flags(job, [])
    return _finish(_with_bundled_headers(job, named or implied or _host_target()), job, [], named)


def _with_driver_flags(job: Job, command: list[str]) -> Job:
    flags = job.flags
    if not (flags.specs or flags.prefixes or flags.configurations or flags.sysroot):
        return job
    from analyzer.frontend.preprocessing.driver import driver_flags

    return job._replace(flags=driver_flags(job, command))


def _refuse_foreign_device(job: Job, command: list[str]) -> None:
    """For a chip that it does not know, avr-gcc obeys specs in the folder where it is run."""
    for flag in job.flags.machine:
        name = f"device-specs/specs-{flag.removeprefix('-mmcu=')}"
        if flag.startswith("-mmcu=") and os.path.lexists(job.files.path(name)):  # noqa: SIM102
            if not os.path.isabs(ask(command, f"-print-file-name={name}", job)):
                cause = f"`{flag}` would make the compiler obey {name}, which can run programs"
                raise AnalysisError(f"{cause}; add `-B.` to have it read as text", job.source)


def _own_compiler(job: Job, setting: list[str], named: str | None) -> list[str] | None:
    if setting:
        program = _find((setting[0],), job)
        return None if program is None else [program, *setting[1:]]
    is_native = named is None or named == _host_target()
    program = _find(_HOST_COMPILERS if is_native else _CROSS_COMPILERS[named or ""], job)
    return None if program is None else [program]


def _with_own_headers(command: list[str], job: Job, named: str | None) -> Output:
    options = [*job.flags.driver, *job.flags.machine]
    is_arm_gcc = _target_of(command[0]) == "arm-cortex-m" == named
    if is_arm_gcc and job.flags.last("-mcpu=", "-march=") is None:
        options = ["-mcpu=cortex-m4", "-mthumb", *options]  # its default is not a Cortex-M
    output = run_compiler(command, job, options, bundled=False)
    header = output.missing_header
    if header is not None and not os.path.isabs(header) and os.path.isfile(f"{LIBC}/{header}"):
        # A cross compiler often comes without a C library.
        output = run_compiler(command, job, [*options, "-idirafter", LIBC], bundled=False)
        cause = f"`{os.path.basename(command[0])}` has no `{header}`"
        return output._replace(stand_in=f"{cause}, so the bundled headers stand in for your own")
    return output


def _with_bundled_headers(job: Job, name: str) -> Output:
    from analyzer.frontend.preprocessing.predefined import predefined_macros, unmodelled_flag

    if flag := unmodelled_flag(TARGETS[name], job.flags):
        message = f"the flag `{flag}` changes the types of the target {name}"
        raise AnalysisError(
            f"{message}; set `compiler` to one that takes it, without `target`", job.source
        )
    macros = predefined_macros(TARGETS[name], job.flags)
    program = _find(_HOST_COMPILERS, job)
    stand_ins = f"the bundled headers and predefined macros for {name} stand in for your compiler's"
    if program is None:
        from analyzer.frontend.preprocessing.fallback import run_pcpp

        cause = "no compiler is installed, so pcpp preprocesses"
        return run_pcpp(job, macros)._replace(stand_in=f"{cause}, and {stand_ins}")
    options = [f"-D{macro}={value}" for macro, value in macros.items()]
    output = run_compiler([program], job, options, bundled=True)
    return output._replace(stand_in=f"no compiler for the target was found, so {stand_ins}")


def _finish(output: Output, job: Job, command: list[str], named: str | None) -> Expansion:
    if output.error is not None:
        raise output.error

    def newlib_macros() -> dict[str, str]:
        probe = job._replace(instead=NEWLIB_PROBE)
        return read_probe(_with_own_headers(command, probe, named).pieces)

    macros = read_probe(output.pieces)
    target = target_from_macros(macros, job.flags, job.source)
    library = library_of(macros, target.name, job.flags, newlib_macros)
    pieces = [piece for piece in output.pieces if piece.file not in PROBE_NAMES]
    stand_in = "; ".join(dict.fromkeys(filter(None, (output.stand_in, *job.flags.doubts))))
    return Expansion(pieces, target, stand_in, library)


def _find(names: tuple[str, ...], job: Job) -> str | None:
    # A relative entry of PATH would lead into the project.
    folders = [folder for folder in os.get_exec_path() if os.path.isabs(folder)]
    for name in names:
        for folder in [job.files.root] if os.sep in name else folders:
            path = os.path.join(folder, name)
            if os.path.isfile(path) and os.access(path, os.X_OK):
                return path
    return None


def _target_of(program: str) -> str | None:
    name = os.path.basename(program)
    found = (target for target, names in _CROSS_COMPILERS.items() if name.startswith(names))
    return next(found, None) or next((t for p, t in _OTHER_COMPILERS if name.startswith(p)), None)


def _host_target() -> str:
    machine = os.uname().machine
    name = _MACHINES.get(machine, machine)
    return name if name in TARGETS else "x86_64"
