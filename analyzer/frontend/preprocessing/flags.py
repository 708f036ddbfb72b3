"""The allow-list of compiler flags.

Flags can come from a pull request's compilation database. Only those that change preprocessing or
the data model are kept, and each is rebuilt from its parts, so none can write a file or run code.
"""

import codecs
import os
import re
from collections.abc import Iterator, Sequence
from typing import Final, final

from analyzer.errors import AnalysisError

FOLDER_OPTIONS: Final = ("-iquote", "-I", "-isystem", "-idirafter")
FILE_OPTIONS: Final = ("-imacros", "-include")
_VALUE_OPTIONS: Final = (
    *("-D", "-U", "-isysroot", "-iprefix", "-iwithprefixbefore", "-iwithprefix"),
    *("-iwithsysroot", "-include-pch", "-B"),
    *FOLDER_OPTIONS,
    *FILE_OPTIONS,
)
_LONG_OPTIONS: Final = {
    "--define-macro": "-D",
    "--undefine-macro": "-U",
    "--include-directory": "-I",
    "--include-directory-after": "-idirafter",
    "--include": "-include",
    "--imacros": "-imacros",
    "--include-prefix": "-iprefix",
    "--include-with-prefix": "-iwithprefix",
    "--include-with-prefix-after": "-iwithprefix",
    "--include-with-prefix-before": "-iwithprefixbefore",
    "--prefix": "-B",
    "--sysroot": "--sysroot",
    "--specs": "--specs",
    "-specs": "--specs",
    "--config": "--config",
    "--std": "-std=",
    "--target": "--target=",
    "-target": "--target=",
}
# The word after one of these is not a flag, whatever it looks like.
_DROPPED_WITH_VALUE: Final = (
    *("-o", "-x", "-MF", "-MT", "-MQ", "-MJ", "-Xlinker", "-Xassembler", "-Xanalyzer", "-mllvm"),
    *("-mmlir", "-meabi", "-mthread-model", "-isystem-after", "--param"),
)
_MACRO: Final = re.compile(r"[A-Za-z_$][\w$]*(\([\w$,. ]*\))?([= ][^\0]*)?")
_LANGUAGE: Final = re.compile(
    r"-std=(c|gnu|iso9899:)[0-9][0-9xy]+|-ansi|-trigraphs|-ffreestanding|-fhosted"
    r"|-f(no-)?((un)?signed-char|dollars-in-identifiers|gnu89-inline|ms-extensions)"
)
_MACHINE: Final = re.compile(
    r"-m(?!odule|igrate|t-migrate|ain-file)[\w.+-]+(=[\w.+,-]+)?|--target=\w[\w.-]*"
    r"|-O([0-3gsz]|fast)?|-E[BL]|-pthread|-nostdinc|-nostdlibinc"
    r"|-f(no-)?(short-enums|short-wchar|pic|PIC|pie|PIE|fast-math|finite-math-only)"
    r"|-f(no-)?(short-double|math-errno|exceptions|openmp|stack-protector(-all|-strong)?)"
)
# These define no macro, and not every compiler takes them.
_MODEL_ONLY: Final = re.compile(
    r"-f(no-)?(pack-struct|(un)?signed-bitfields|single-precision-constant|asm)"
    r"|-f(no-)?(unsafe-math-optimizations|associative-math|reciprocal-math)"
    r"|-f(no-)?(wrapv|trapv|strict-overflow|honor-nans|honor-infinities)"
    r"|-ffp-model=[a-z]+|-fpack-struct=(1|2|4|8|16)"
)
_UNSUPPORTED: Final = re.compile(
    r"-mint8|-mms-bitfields|-mstructure-size-boundary=(32|64)|-mabi=(apcs-gnu|atpcs)"
    r"|-fsso-struct=(big|little)-endian|-fplan9-extensions|-fpack-struct=.*"
    r"|-fwide-exec-charset=(?!(?i:utf-?32|ucs-?4)).*"
)
_SANITIZERS: Final = ("address", "thread", "all")  # those with macros under both compilers
_SYSROOT_MARK: Final = re.compile(r"=|\$SYSROOT")
_PRECOMPILED: Final = (".pch", ".gch")
# The provisional names, which older compilers need and newer ones keep.
_STANDARDS: Final = {"-std=c23": "-std=c2x", "-std=gnu23": "-std=gnu2x", "-ansi": "-std=c90"}
_ALIASES: Final = {"--ansi": "-ansi", "--no-standard-includes": "-nostdinc", "--optimize": "-O"}


@final
class Flags:
    def __init__(self, words: Sequence[str], directory: str) -> None:
        self.words = words  # unfiltered
        self.directory = directory
        self.macros: list[str] = []  # -D and -U
        self.paths: list[tuple[str, str]] = []  # absolute, but for a file yet to be searched for
        self.language: list[str] = []  # what any preprocessor takes
        self.machine: list[str] = []  # what only the target's own compiler takes
        self.model: list[str] = []  # these two, and what only we need to know, in order
        self.sysroot = ""  # of --sysroot
        # These three never reach a compiler: see `driver.py`, which turns them into the fourth.
        self.specs: list[str] = []
        self.prefixes: list[str] = []  # -B
        self.configurations: list[str] = []  # --config
        self.driver: list[str] = []
        self.doubts: list[str] = []  # how the real build may differ, as assumptions
        self.input_charset: str | None = None
        self.execution_charset: str | None = None

    def last(self, *choices: str) -> str | None:
        """Which of these flags wins. One that ends in `=` stands for any value."""
        prefixes = tuple(choice for choice in choices if choice.endswith("="))
        found = (one for one in reversed(self.model) if one in choices or one.startswith(prefixes))
        return next(found, None)

    def switch(self, name: str, default: bool) -> bool:
        """The state of `-fNAME` or `-mNAME`, which `-fno-NAME` turns off."""
        winner = self.last(name, f"{name[:2]}no-{name[2:]}")
        return default if winner is None else winner == name

    def value(self, option: str) -> str:
        return (self.last(option) or "").removeprefix(option)


def read_flags(words: Sequence[str], directory: str, source: str) -> Flags:
    flags = Flags(words, directory)
    prefix = ""
    options = list(_options(words, source))
    roots = {
        option: os.path.join(directory, _slashes(value, directory))
        for option, value in options
        if option in ("--sysroot", "-isysroot") and value
    }
    flags.sysroot = roots.get("--sysroot", "")
    header_root = roots.get("-isysroot", flags.sysroot)
    if header_root:
        flags.paths.append(("-isysroot", header_root))
    for option, value in options:
        if option in ("-D", "-U"):
            if not _MACRO.fullmatch(value):
                raise AnalysisError(f"the flag `{option}{value}` does not name a macro", source)
            flags.macros.append(option + value)
        elif option in ("--sysroot", "-isysroot", "-include-pch"):
            pass
        elif option in ("--specs", "--config"):
            names = flags.specs if option == "--specs" else flags.configurations
            names.append(_slashes(value, directory))
        elif option == "-B":
            flags.prefixes.append(os.path.join(directory, _slashes(value, directory)))
        elif option == "-iwithsysroot":
            flags.paths.append(("-isystem", f"{header_root}/{value}"))
        elif option in FOLDER_OPTIONS and (mark := _SYSROOT_MARK.match(value)):
            rest = _slashes(value[mark.end() :], directory)
            flags.paths.append((option, f"{header_root}/{rest}" if header_root else f"={rest}"))
        elif (option, value) == ("-I", "-"):
            raise AnalysisError("the flag `-I-` is not supported; use `-iquote`", source)
        elif option == "-iprefix":
            prefix = value
        elif option.startswith("-iwithprefix"):
            plain = "-I" if option.endswith("before") else "-idirafter"
            flags.paths.append((plain, os.path.join(directory, prefix + value)))
        elif option in _VALUE_OPTIONS:
            if value not in ("", "-"):
                flags.paths.append((option, os.path.join(directory, _slashes(value, directory))))
        else:
            _add_switch(flags, option + value, source)
    _search_forced_includes(flags, directory)
    for option, value in options:
        if option == "-include-pch":
            _include_precompiled(flags, _slashes(value, directory), source)
    return flags


def _add_switch(flags: Flags, flag: str, source: str) -> None:
    flag = _ALIASES.get(flag, flag)
    flag = _STANDARDS.get(flag, flag)
    if _MODEL_ONLY.fullmatch(flag):
        flags.model.append(flag)
    elif _UNSUPPORTED.fullmatch(flag):
        raise AnalysisError(f"the flag `{flag}` changes C's types in an unsupported way", source)
    elif _LANGUAGE.fullmatch(flag):
        flags.language.append(flag)
        flags.model.append(flag)
    elif _MACHINE.fullmatch(flag):
        if flag == "-fopenmp":
            flags.doubts.append(
                "OpenMP's pragmas are left out, so that its code runs in one thread"
            )
        flags.machine.append(flag)
        flags.model.append(flag)
    elif flag.startswith(("-fsanitize=", "-fno-sanitize=")):
        option, _, names = flag.partition("=")
        flags.machine += [f"{option}={name}" for name in names.split(",") if name in _SANITIZERS]
    elif flag.startswith("-finput-charset="):
        flags.input_charset = _charset(flag, source)
    elif flag.startswith("-fexec-charset="):
        flags.execution_charset = _charset(flag, source)
        if b"Az{".decode(flags.execution_charset or "ascii", "replace") != "Az{":
            raise AnalysisError(f"the flag `{flag}` needs a character set with ASCII", source)


def _options(words: Sequence[str], source: str) -> Iterator[tuple[str, str]]:
    """Each option with its value, however the two were written."""
    remaining = _unwrapped(words, source)

    def next_word(option: str) -> str:
        value = next(remaining, None)
        if value is None:
            raise AnalysisError(f"the flag `{option}` needs a value after it", source)
        return value

    for word in remaining:
        name, equals, value = word.partition("=")
        if word in _DROPPED_WITH_VALUE:
            next(remaining, None)
        elif name in _LONG_OPTIONS:
            yield _LONG_OPTIONS[name], value if equals else next_word(name)
        elif option := next((one for one in _VALUE_OPTIONS if word.startswith(one)), None):
            yield option, word.removeprefix(option) or next_word(option)
        else:
            yield word, ""


def _unwrapped(words: Sequence[str], source: str) -> Iterator[str]:
    """What is addressed straight to the preprocessor faces the same allow-list."""
    for word in words:
        if "\0" in word:
            raise AnalysisError("a flag holds a null character", source)
        if word.startswith("-Wp,"):
            yield from word.split(",")[1:]
        elif word not in ("-Xpreprocessor", "-Xclang"):
            yield word


def _slashes(path: str, directory: str) -> str:
    """Databases made on Windows have backslashes."""
    is_literal = "\\" not in path or os.path.exists(os.path.join(directory, path))
    return path if is_literal else path.replace("\\", "/")


def _search_forced_includes(flags: Flags, directory: str) -> None:
    """A file that is not in the working folder is looked for as `#include` would."""
    folders = [path for kind in FOLDER_OPTIONS for option, path in flags.paths if option == kind]
    for index, (option, path) in enumerate(flags.paths):
        if option in FILE_OPTIONS and not os.path.exists(path):
            name = path.removeprefix(os.path.join(directory, ""))
            candidates = (os.path.join(folder, name) for folder in folders)
            flags.paths[index] = (option, next(filter(os.path.exists, candidates), name))


def _include_precompiled(flags: Flags, name: str, source: str) -> None:
    """The header that it was made from takes its place, as the first to be included."""
    path = os.path.join(flags.directory, name)
    stem = os.path.splitext(path)[0]
    searched = [one for option, one in flags.paths if option in FOLDER_OPTIONS]
    folders = [os.path.dirname(path), flags.directory, *searched]
    base = os.path.basename(stem).removesuffix(".h")
    forced = [one for option, one in flags.paths if option == "-include"]
    if any(os.path.basename(one).removesuffix(".h") == base for one in forced):
        return
    candidates = [stem, *(os.path.join(folder, f"{base}.h") for folder in folders)]
    if header := next((one for one in candidates if one != path and os.path.isfile(one)), None):
        flags.paths.insert(0, ("-include", header))
    elif path.endswith(_PRECOMPILED) or os.path.exists(path):
        cause = f"cannot find the header that `{name}` was precompiled from"
        raise AnalysisError(f"{cause}; add its folder with `-I`, if it is `{base}.h`", source)
    else:
        flags.doubts.append(f"the precompiled header `{name}` is absent, and is left out")


def _charset(flag: str, source: str) -> str | None:
    name = flag.partition("=")[2]
    try:
        "".encode(name)  # unlike a lookup, this refuses codecs that are not for text
        found = codecs.lookup(name).name
    except (LookupError, UnicodeError):
        raise AnalysisError(f"the flag `{flag}` names an unknown character set", source) from None
    # Python's Shift-JIS lacks the characters that Windows adds.
    return {"utf-8": None, "shift_jis": "cp932"}.get(found, found)
