"""Compiles the analyzer's hot modules with mypyc. If that fails, the install is pure Python.

ABSINT_BUILD=pure skips the compilation. ABSINT_BUILD=compiled makes its failure an error.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import setup
from setuptools.command.build_ext import build_ext

# All other packages are compiled, so that a new or moved one cannot drop out unnoticed.
INTERPRETED = ("frontend", "refinement", "explain", "reporting", "witness")
MODE = os.environ.get("ABSINT_BUILD", "")


def give_up(error):
    if MODE == "compiled":
        raise error
    print(f"warning: the analyzer stays pure Python, which is slower: {error!r}", file=sys.stderr)


def hot_modules():
    return sorted(
        str(path)
        for path in Path("analyzer").glob("*/**/*.py")
        if path.parts[1] not in INTERPRETED and path.name != "__init__.py"
    )


def extensions():
    # Only a wheel is compiled: in an editable install, compiled modules would hide every edit.
    if MODE == "pure" or "bdist_wheel" not in sys.argv:
        return []
    try:
        from mypyc.build import mypycify

        # The plugin looks for this group's library to tell which build is installed.
        modules = mypycify(
            hot_modules(),
            group_name="analyzer.native",
            multi_file=True,
            opt_level="1",
            debug_level="0",
        )
    except (Exception, SystemExit) as error:
        give_up(error)
        return []
    for module in modules:
        # Outward rounding relies on each float operation being rounded on its own.
        # A newer compiler's warning about generated code must not cost the compiled build.
        module.extra_compile_args = [*module.extra_compile_args, "-ffp-contract=off", "-Wno-error"]
        # mypyc puts the headers of a group with a dotted name where its own files do not look.
        module.include_dirs = [*module.include_dirs, os.path.join("build", "analyzer")]
    return modules


class AllOrNothing(build_ext):
    """The compiled modules call into one shared library, so none is of use without the others."""

    def run(self):
        self.remove_libraries()
        try:
            super().run()
        except Exception as error:
            give_up(error)
            self.remove_libraries()
            self.extensions = []

    def remove_libraries(self):
        for library in Path(self.build_lib).rglob("*.so"):
            library.unlink()

    def build_extensions(self):
        """setuptools compiles the files of one extension in turn, and most code is in one."""
        compile_in_turn = self.compiler.compile

        def compile_at_once(sources, **options):
            largest_first = sorted(sources, key=os.path.getsize, reverse=True)
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                objects = pool.map(lambda one: compile_in_turn([one], **options), largest_first)
                return [name for names in objects for name in names]

        self.compiler.compile = compile_at_once
        super().build_extensions()


if MODE not in ("", "pure", "compiled"):
    sys.exit(f"ABSINT_BUILD must be `pure` or `compiled`, not `{MODE}`")
setup(ext_modules=extensions(), cmdclass={"build_ext": AllOrNothing})
