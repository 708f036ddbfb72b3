"""From a source file to preprocessed text. This imports little: a cached result costs only this."""

import hashlib
import os
from dataclasses import dataclass, field

from analyzer.errors import AnalysisError
from analyzer.frontend.preprocessing.encodings import in_execution_charset
from analyzer.frontend.preprocessing.files import Files
from analyzer.frontend.preprocessing.flags import read_flags
from analyzer.frontend.preprocessing.job import Job
from analyzer.frontend.preprocessing.markers import join
from analyzer.frontend.preprocessing.selection import expand
from analyzer.frontend.targets import Target
from analyzer.ir.library import CLibrary
from analyzer.request import Request, Source


@dataclass(frozen=True)
class Preprocessed:
    path: str  # relative to the root
    text: str  # with line markers; bytes that are not UTF-8 are lone surrogates
    target: Target
    originals: dict[str, str]  # the text of the user's files, for columns
    system_files: frozenset[str]
    stand_in: str = ""  # what took the place of the target's compiler or headers, as an assumption
    library: CLibrary = field(default_factory=CLibrary)

    def digest(self) -> str:
        """A hash of all that can change a result, and not of where the checkout lies."""
        names = sorted(self.originals)
        toolchain = (self.target, self.library, self.stand_in)
        summary = ascii((self.path, toolchain, sorted(self.system_files), names))
        digest = hashlib.sha256()
        for part in (summary, self.text, *(self.originals[name] for name in names)):
            data = part.encode("utf-8", "surrogatepass")
            digest.update(b"%d:" % len(data))
            digest.update(data)
        return digest.hexdigest()


def preprocess(source: Source, request: Request) -> Preprocessed:
    """Raises AnalysisError."""
    directory = os.path.join(request.root, source.directory or "")
    command, own_flags = _split_compiler(source, request.root)
    flags = read_flags((*own_flags, *source.cflags), directory, source.path)
    files = Files(request.root, flags.input_charset)
    files.require(source.path)
    if source.path.endswith(".i"):
        from analyzer.frontend.preprocessing.finished import read_finished

        _, target, _, library = expand(
            Job(source.path, files, flags, os.devnull), command, request.target
        )
        pieces, stand_in = read_finished(source.path, files), ""
    else:
        pieces, target, stand_in, library = expand(
            Job(source.path, files, flags), command, request.target
        )
    names = {piece.file for piece in pieces if piece.text.strip()}
    system = frozenset(names & files.system)
    originals = {name: files.text(name) for name in sorted(names - system) if files.exists(name)}
    text = in_execution_charset(join(pieces), flags.execution_charset)
    return Preprocessed(source.path, text, target, originals, system, stand_in, library)


def _split_compiler(source: Source, root: str) -> tuple[list[str], list[str]]:
    """The setting may be a command, as in `ccache clang --target=avr`: its programs, and flags."""
    setting = source.compiler
    if not setting:
        return [], []
    if " " not in setting or os.path.isfile(os.path.join(root, setting)):
        return [setting], []
    import shlex

    try:
        words = shlex.split(setting)
    except ValueError as error:
        raise AnalysisError(f"{str(error).lower()} in `compiler`", source.path) from None
    count = next((index for index, word in enumerate(words) if word.startswith("-")), len(words))
    return words[:count], words[count:]
