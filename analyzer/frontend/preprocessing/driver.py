"""What a compiler's driver adds to the flags: from specs, configuration files and `-B` folders.

Each of these can make a driver run a program, and can come with a pull request. So the compiler is
given only specs of its own installation. Other files are read here, and their flags face the
allow-list.
"""

import os
import re
import shlex
from typing import Final, final

from analyzer.errors import AnalysisError
from analyzer.frontend.preprocessing.compiler import ask
from analyzer.frontend.preprocessing.flags import Flags, read_flags
from analyzer.frontend.preprocessing.job import Job
from analyzer.limits import MAX_FLAG_FILES

_SECTION: Final = re.compile(r"^\*(\w+):[ \t]*\n((?:.+\n?)*)", re.MULTILINE)
_PREPROCESSING: Final = ("self_spec", "cpp", "cpp_options", "cpp_unique_options", "cc1")
_INNERMOST: Final = re.compile(r"%\{([^{}]*)\}")
_MEANINGFUL: Final = re.compile(
    r"(?<![\w<-])-([DUIi]|nostd|std=|m(?!no-skip-bug|n-flash)|f(?!tls))"
)
_ARCHITECTURE: Final = re.compile(r"-mmcu=avr\w+")
_OWN_FILE: Final = re.compile(r"[\w.+-]+\.specs")


def driver_flags(job: Job, command: list[str]) -> Flags:
    """`command` is the compiler of the build, or empty if that is not installed."""
    return _Driver(job, command).flags()


@final
class _Driver:
    def __init__(self, job: Job, command: list[str]) -> None:
        self._job = job
        self._command = command
        self._words = list(job.flags.words)
        self._directory = job.flags.directory
        self._own_specs: list[str] = []
        self._doubts: list[str] = []
        self._files_read = 0

    def flags(self) -> Flags:
        configurations = self._job.flags.configurations
        self._words[:0] = [word for name in configurations for word in self._configuration(name)]
        flags = self._read()
        prefixes = [folder for folder in flags.prefixes if os.path.isdir(folder)]
        is_clang = bool(prefixes or flags.sysroot) and "clang" in self._ask("--version")
        if not is_clang:
            self._search_prefixes(prefixes, flags.value("-mmcu="))
            for name in flags.specs:
                self._add_specs(name, prefixes)
        flags = self._read()
        flags.driver = [f"-specs={path}" for path in self._own_specs]
        if is_clang and flags.sysroot:
            flags.driver.append(f"--sysroot={flags.sysroot}")
        flags.doubts += self._doubts
        return flags

    def _read(self) -> Flags:
        return read_flags(self._words, self._directory, self._job.source)

    def _ask(self, option: str) -> str:
        return ask(self._command, option, self._job) if self._command else ""

    def _text(self, path: str) -> str:
        self._files_read += 1
        if self._files_read > MAX_FLAG_FILES:
            message = f"files of flags include each other without end, at {path}"
            raise AnalysisError(message, self._job.source)
        return self._job.files.text(path).replace("\r\n", "\n").replace("\\\n", "")

    def _configuration(self, name: str, folder: str = "") -> list[str]:
        """The flags in a file of Clang's `--config`, which it also looks for beside itself."""
        folders = [folder or self._directory]
        folders += [os.path.dirname(os.path.realpath(program)) for program in self._command[:1]]
        paths = (os.path.join(one, name + end) for one in folders for end in ("", ".cfg"))
        path = next(filter(os.path.isfile, paths), None)
        if path is None:
            self._doubts.append(f"the configuration file `{name}` is absent, and is left out")
            return []
        folder = os.path.dirname(path)
        try:
            words = shlex.split(re.sub(r"(?m)^\s*#.*", "", self._text(path)))
        except ValueError as error:
            raise AnalysisError(str(error).lower(), self._job.files.portable(path)) from None
        flags = []
        for word in (word.replace("<CFGDIR>", folder) for word in words):
            flags += self._configuration(word[1:], folder) if word.startswith("@") else [word]
        return flags

    def _search_prefixes(self, prefixes: list[str], device: str) -> None:
        """Under each, GCC looks for headers and specs. A device pack for AVR comes this way."""
        headers = (os.path.join(prefix, "include") for prefix in prefixes)
        self._words[:0] = [f"-isystem{folder}" for folder in headers if os.path.isdir(folder)]
        if path := _first_file(prefixes, "specs"):
            self._read_specs(path)
        if path := _first_file(prefixes, f"device-specs/specs-{device}"):
            architecture = _ARCHITECTURE.findall(self._text(path))
            if architecture:
                self._words = [word for word in self._words if not word.startswith("-mmcu=")]
            self._read_specs(path, ("cpp",))
            self._words += architecture[:1]

    def _add_specs(self, name: str, prefixes: list[str]) -> None:
        own = self._own_file(os.path.basename(name))
        path = _first_file(prefixes, name)
        if path is None and (own is None or "/" in name):
            path = _first_file([self._directory], name)
        if own is not None and (path is None or os.path.samefile(path, own)):
            self._own_specs.append(own)
        elif path is not None:
            self._read_specs(path)
        elif self._command:
            self._doubts.append(f"the specs file `{name}` is absent, and is left out")

    def _own_file(self, name: str) -> str | None:
        path = self._ask(f"-print-file-name={name}") if _OWN_FILE.fullmatch(name) else ""
        return os.path.realpath(path) if os.path.isabs(path) and os.path.isfile(path) else None

    def _read_specs(self, path: str, sections: tuple[str, ...] = _PREPROCESSING) -> None:
        text = re.sub(r"(?m)^#.*\n", "", self._text(path))
        for name in re.findall(r"(?m)^%include(?:_noerr)?\s*<(.*)>", text):
            self._add_specs(name, [os.path.dirname(path)])
        for section, body in _SECTION.findall(text):
            if section in sections:
                words = self._unconditional(body, path)
                if section == "self_spec" or "+" in words[:1]:
                    self._words += words
                else:
                    self._words[:0] = words

    def _unconditional(self, body: str, path: str) -> list[str]:
        skipped = ""
        while found := _INNERMOST.search(body):
            skipped += " " + found[1].partition(":")[2]
            body = body.replace(found[0], "%?")
        words: list[str] = []
        for word in body.split():
            if word == "include%s":  # the compiler's own headers
                word = self._ask("-print-file-name=include") or "%?"
            if "%" not in word:
                words.append(word)
            elif words[-1:] and re.fullmatch(r"-[DUI]|-i[a-z]+", words[-1]):
                skipped += " " + words.pop()
            else:
                skipped += " " + word
        if _MEANINGFUL.search(skipped):
            name = self._job.files.portable(path)
            self._doubts.append(f"the flags that {name} adds under a condition are left out")
        return words


def _first_file(folders: list[str], name: str) -> str | None:
    return next(filter(os.path.isfile, (os.path.join(folder, name) for folder in folders)), None)
