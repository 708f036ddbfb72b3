"""Spells a build so that it holds in any checkout, where no build tool has run."""

import json
import os
import re
import shutil
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Final

from pytest_absint.files import relative_path
from pytest_absint.scaffold.builds.model import Compilation
from pytest_absint.toolchain.flags import VALUE_OPTIONS, without_outputs

GENERATED: Final = "absint-generated"

_WITH_PATH: Final = re.compile(
    r"(-I|-isystem|-iquote|-idirafter|-include|-imacros|-isysroot|-B|--sysroot=|--?specs=)(.+)"
)
# These have no bearing on the analysis. What is not known to be so is kept.
_IDLE: Final = re.compile(
    r"-W(?!p,).*|-w|-g.*|-M.*|-[LlTuez].*|-X(linker|assembler).*|-pipe|-static|-nostartfiles"
    r"|-nostdlib|-pedantic.*|-save-temps.*|-f(no-)?(lto|fat-lto|\w+-sections|diagnostics|stack-usage"
    r"|message-length|\w+-prefix-map|omit-frame|common|inline|tree-|unwind|cyclomatic|callgraph|track-macro).*"
)
_CREDENTIALS: Final = re.compile(r"(?<=://)[^/@\s]+@")  # a build may quote the URL of its remote
_LIBRARIES: Final = "/.pio/libdeps/"  # ignored by git, and installed again in CI


class Places:
    def __init__(self, root: Path, checkout: Path, scratch: Path, used: Iterable[Path]) -> None:
        self._root = root
        self._checkout = checkout
        self._trees = (scratch / "build", root, checkout)
        files = sorted(set(used))
        inside = [f for f in files if f.is_relative_to(checkout) and _LIBRARIES not in str(f)]
        generated = ignored_by_git(inside, checkout) | {f for f in files if scratch in f.parents}
        self._scratch = scratch
        self.copies = {file: self._copy_of(file) for file in sorted(generated)}
        self.outside = [f for f in files if not f.is_relative_to(checkout) and f not in generated]

    def of(self, file: Path) -> Path:
        """Where the analysis will find it."""
        return self.copies.get(file, file)

    def _copy_of(self, path: Path) -> Path:
        tree = next(tree for tree in self._trees if path.is_relative_to(tree))
        return self._root / GENERATED / path.relative_to(tree)

    def spelling(self, path: Path, may_use_home: bool) -> str:
        if path.is_relative_to(self._checkout):
            return relative_path(path, self._root)
        home = Path(os.path.realpath(os.path.expanduser("~")))
        in_home = may_use_home and home.parent != home and path.is_relative_to(home)
        return f"~/{path.relative_to(home)}" if in_home else str(path)

    def flags(self, compilation: Compilation, may_use_home: bool) -> list[str]:
        """Those that matter, each as one word, with paths from the root."""
        command = compilation.command
        flags: list[str] = []
        searched = set()
        for flag in _joined(without_outputs(command.flags)):
            found = _WITH_PATH.fullmatch(flag)
            path = Path(os.path.realpath(command.directory / found[2])) if found else None
            if found and path and (path.exists() or _is_folder_flag(found[1], found[2])):
                searched.add(path)
                flags += [found[1] + self.spelling(p, may_use_home) for p in self._for(path)]
            elif not _IDLE.fullmatch(flag):
                flags.append(_CREDENTIALS.sub("", flag))
        # A generated header may have been found beside the file that includes it.
        for file in self.copies:
            if file.suffix == ".h" and file not in searched and searched.isdisjoint(file.parents):
                flags.append(f"-I{self.spelling(self.of(file).parent, may_use_home)}")
        if compilation.source in self.copies and self._scratch not in compilation.source.parents:
            flags.append(f"-iquote{self.spelling(compilation.source.parent, may_use_home)}")
        levels = [flag for flag in flags if flag.startswith("-O")]
        others = [flag for flag in flags if flag not in levels]
        is_ordered = any(flag.startswith(("-U", "-X", "-fno-")) for flag in others)
        return [*(others if is_ordered else dict.fromkeys(others)), *levels[-1:]]

    def _for(self, path: Path) -> list[Path]:
        if path in self.copies:
            return [self.copies[path]]
        is_lasting = self._scratch not in path.parents
        has_copies = any(path in file.parents for file in self.copies)
        inside = any(path.is_relative_to(tree) for tree in self._trees)
        return ([self._copy_of(path)] if has_copies and inside else []) + [path] * is_lasting

    def database(self, compilations: list[Compilation]) -> str:
        """An entry to a line."""
        entries = []
        for each in sorted(compilations, key=lambda each: self.of(each.source)):
            compiler, file = each.command.compiler, self.spelling(self.of(each.source), True)
            if "/" in compiler:
                compiler = self.spelling(each.command.directory / compiler, True)
            if compiler.startswith("/") and shutil.which(os.path.basename(compiler)) == compiler:
                compiler = os.path.basename(compiler)
            arguments = [compiler, *self.flags(each, True), "-c", file]
            entry = {"file": file, "directory": ".", "arguments": arguments}
            entries.append(json.dumps(entry, ensure_ascii=False))
        return "[\n" + ",\n".join(dict.fromkeys(entries)) + "\n]\n"


def _is_folder_flag(option: str, value: str) -> bool:
    """The compiler looks for other files in places of its own, as it does for `-I=/include`."""
    return option in ("-I", "-isystem", "-iquote", "-idirafter") and value[0] not in "=$"


def _joined(flags: list[str]) -> Iterator[str]:
    words = iter(flags)
    for word in words:
        if word in ("--sysroot", "--specs", "-specs", "--target", "--std", "--param"):
            yield f"{word}={next(words, '')}"
        elif word == "-target":
            yield f"--target={next(words, '')}"
        elif word in ("-Xclang", "-Xpreprocessor"):
            yield from (word, next(words, ""))
        elif word in VALUE_OPTIONS:
            yield word + next(words, "")
        elif word.startswith("-"):
            yield word


def ignored_by_git(files: list[Path], checkout: Path) -> set[Path]:
    command = [
        "git",
        "ls-files",
        "-z",
        "--others",
        "--ignored",
        "--exclude-standard",
        "--directory",
    ]
    try:
        listing = subprocess.run(command, cwd=checkout, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return set()
    ignored = {checkout / name for name in os.fsdecode(listing).split("\0") if name}
    return {file for file in files if not ignored.isdisjoint([file, *file.parents])}


def is_tracked(file: Path) -> bool:
    command = ["git", "ls-files", "--error-unmatch", "--", file.name]
    try:
        return (
            subprocess.run(command, cwd=file.parent, capture_output=True, check=False).returncode
            == 0
        )
    except OSError:
        return False
