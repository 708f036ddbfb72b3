"""Has each function in the project's headers analyzed once, even if no source calls it."""

import functools
import itertools
from pathlib import Path, PurePosixPath

from pytest_absint.files import in_system_spelling, relative_path
from pytest_absint.running.jobs import Job
from pytest_absint.running.outline import Outline
from pytest_absint.settings.project import Project
from pytest_absint.toolchain.configurations import Toolchain


def lone_headers(
    project: Project, outline: Outline, candidates: list[Path], sources: list[Path]
) -> list[Path]:
    """The headers that must be units, so that all functions that no source includes are in one."""
    files, toolchain = outline.files, functools.cache(Toolchain)
    units = [relative_path(source, project.root) for source in sources]
    names = {relative_path(path, project.root): path for path in candidates}
    left = [
        header
        for header in outline.headers
        if header in names
        and not any(files.includes(unit, header) for unit in units)
        and outline.functions(header)
        and not _lies_in_system_folder(
            toolchain(project.settings_for(names[header])), names[header]
        )
    ]
    chosen: list[str] = []
    for header in left:
        if not any(files.includes(other, header) for other in chosen):
            # It may compile only as a part of the header that users include.
            around = [name for name in names if files.includes(name, header)]
            outermost = (
                name
                for name in around
                if not any(files.includes(other, name) for other in around if other != name)
            )
            chosen.append(next(outermost, header))
    return sorted({names[name] for name in chosen})


def _lies_in_system_folder(toolchain: Toolchain, header: Path) -> bool:
    way = toolchain.configurations(header)[0]
    return not _system_folders(way.cflags, way.directory).isdisjoint(header.resolve().parents)


def is_vendors(job: Job, header: str) -> bool:
    """`-isystem` marks a vendor's folder. What a source calls there is still checked."""
    path = Path(job.request["root"], in_system_spelling(header)).resolve()
    ways = {(tuple(each["cflags"]), Path(each["directory"])) for each in job.request["sources"]}
    return any(not _system_folders(*way).isdisjoint(path.parents) for way in ways)


@functools.cache
def _system_folders(cflags: tuple[str, ...], directory: Path) -> frozenset[Path]:
    return frozenset(
        (directory / (flag.removeprefix("-isystem") or following)).resolve()
        for flag, following in itertools.pairwise([*cflags, ""])
        if flag.startswith("-isystem")
    )


def assign_headers(jobs: list[Job], outline: Outline, callers: list[str]) -> None:
    """Gives each header to one library that includes it. `callers` are the sources that count."""
    files = outline.files
    hosts = [job for job in jobs if _takes_entries(job, outline)]
    for header in outline.headers if hosts else []:
        including = [
            job
            for job in hosts
            if any(path == header or files.includes(path, header) for path in _sources(job))
        ]
        if not including or not outline.functions(header):
            continue
        host = min(including, key=lambda job: _rank(job, header, outline))
        if is_vendors(host, header):
            continue
        users = [each for each in callers if each not in _sources(host) and each != header]
        mentioned = [outline.words(each) for each in users if files.includes(each, header)]
        called = [f for f in outline.functions(header) if any(f in words for words in mentioned)]
        for job in including:
            if job.name == host.name:  # in each of its configurations
                job.request.setdefault("headers", {})[header] = sorted(called)


def _sources(job: Job) -> list[str]:
    return [source["path"] for source in job.request["sources"]]


def _defines(job: Job, function: str | None, outline: Outline) -> bool:
    return any(function in outline.functions(path) for path in _sources(job))


def _takes_entries(job: Job, outline: Outline) -> bool:
    """A whole program has shown all the use that it has for a header."""
    if job.program is not None and _defines(job, "main", outline):
        return False
    return not _defines(job, job.request.get("entry"), outline)


def _rank(job: Job, header: str, outline: Outline) -> tuple[bool, bool, bool, int, str]:
    """Best is a library with the header's name. A direct `#include` is least often switched off."""
    path, sources = PurePosixPath(header), _sources(job)
    return (
        _defines(job, "main", outline),
        all(PurePosixPath(source).stem != path.stem for source in sources),
        all(path.name not in outline.files.source(source).included_names for source in sources),
        len(sources),
        job.name,
    )
