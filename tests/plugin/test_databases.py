"""Reading `compile_commands.json`."""

import json
import re
import shutil
import unicodedata

import pytest

from pytest_absint.errors import InputError
from pytest_absint.settings.model import Settings
from pytest_absint.toolchain.configurations import Toolchain


@pytest.fixture
def root(tmp_path):
    (tmp_path / "my größe" / "build").mkdir(parents=True)
    return tmp_path / "my größe"


@pytest.fixture
def configure(root):
    """The configurations of `src/a.c`, from entries or from the bytes of a database."""

    def configure(entries, **settings):
        path = root / "build" / "compile_commands.json"
        path.write_bytes(entries if isinstance(entries, bytes) else dump(entries).encode())
        toolchain = Toolchain(Settings(root, compile_commands=path, **settings))
        return toolchain.configurations(root / "src" / "a.c")

    return configure


def entry(command, **changes):
    form = "command" if isinstance(command, str) else "arguments"
    return {"directory": ".", "file": "../src/a.c", form: command, **changes}


def dump(entries):
    return json.dumps(entries, indent=1, ensure_ascii=False)


@pytest.mark.parametrize(
    "command",
    [
        'cc -I "../my inc" -DNAME=\\"a\\" -c ../src/a.c -o a.o',
        ["cc", "-I", "../my inc", '-DNAME="a"', "-MMD", "-MFa.d", "-c", "../src/a.c"],
        """env A=1 /usr/bin/ccache cc -I '../my inc' '-DNAME="a"' ../src/./a.c""",
        "cc @outer.rsp -c ../src/a.c",
    ],
)
def test_each_spelling_gives_the_same_flags(configure, root, command):
    (root / "build" / "outer.rsp").write_text('-I "../my inc"\r\n@inner.rsp', "utf-16")
    (root / "build" / "inner.rsp").write_text("""'-DNAME="a"'""")
    (found,) = configure([entry(command)])
    assert found.cflags == ("-I", "../my inc", '-DNAME="a"')
    assert (found.compiler, found.directory) == (shutil.which("cc"), root / "build")
    assert found.caveat is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_databases_as_people_save_them(configure, root, encoding):
    text = dump([entry("cc -DA", directory=str(root), file="src\\a.c")])
    assert configure(text.replace("\n", "\r\n").encode(encoding))[0].cflags == ("-DA",)


def test_decomposed_accents_match_and_a_legacy_code_page_is_refused(configure, root):
    text = dump([entry("cc -DA", file=f"{root}/src/a.c")])
    assert configure(unicodedata.normalize("NFD", text).encode())[0].cflags == ("-DA",)
    with pytest.raises(InputError, match="save the database as UTF-8"):
        configure(text.encode("cp1252"))


def test_a_database_from_another_checkout_is_pointed_out(configure):
    (found,) = configure([entry("cc -DA", directory="/moved/build")])
    assert "another checkout" in found.caveat


def test_entries_count_once_for_each_distinct_configuration(configure):
    entries = [entry("cc -DA -o 1.o"), entry("cc -DA -o 2.o"), entry("cc -DB")]
    namesake = entry("cc -DC", file="../lib/a.c")
    assert [one.cflags for one in configure([*entries, namesake])] == [("-DA",), ("-DB",)]


def test_the_settings_flags_come_last_and_start_at_their_own_folder(configure, root):
    (root / "inc").mkdir()
    (found,) = configure([entry("cc -DA")], cflags=["-Iinc", "-UA"])
    assert found.cflags == ("-DA", f"-I{root}/inc", "-UA")


@pytest.mark.parametrize(
    "command",
    [
        r'"C:\Program Files\avr\AVR-GCC.EXE" -I..\inc\board "-DNAME=\"a b\"" -c ..\src\a.c',
        r'avr-gcc -I..\inc\board -DNAME="\"a b\"" -c ..\src\a.c',
    ],
)
def test_a_command_from_windows_keeps_its_backslashes(configure, command):
    (found,) = configure([entry(command)])
    assert found.cflags == (r"-I..\inc\board", '-DNAME="a b"')
    assert found.target == "avr" or found.compiler == shutil.which("avr-gcc")


@pytest.mark.parametrize("former", ["/moved/fw", "C:\\work\\fw"])
def test_a_database_from_elsewhere_is_followed_to_this_checkout(configure, root, former):
    (root / "src").mkdir()
    (root / "src" / "a.c").touch()
    command = ["cc", f"-I{former}/inc", f"-I{former}2", f"-DAT={former}", f"{former}/src/a.c"]
    (found,) = configure([entry(command, directory=f"{former}/build", file=command[-1])])
    assert found.cflags == (f"-I{root}/inc", f"-I{former}2", f"-DAT={former}")
    assert (found.directory, "another checkout" in found.caveat) == (root / "build", True)


def test_a_file_takes_the_flags_of_an_entry_that_names_it_or_else_of_its_neighbour(configure):
    others = [
        entry("cc -DFAR", file="../lib/a.c"),
        entry("cc -DBELOW", file="../src/sub/b.c"),
        entry("c++ -DCPP", file="../src/a.cpp"),
        entry("cc -DNEAR", file="../src/z.c"),
    ]
    (found,) = configure(others)
    assert (found.cflags, "flags of src/z.c" in found.caveat) == (("-DNEAR",), True)
    (found,) = configure([*others, entry("cc -DNAMED ../src/a.c", file="../x.c")])
    assert (found.cflags, found.caveat) == (("-DNAMED",), None)


def test_include_folders_in_the_commands_environment_count(configure):
    (found,) = configure([entry("env CPATH=a:b C_INCLUDE_PATH=c LANG=C cc -DA")])
    assert found.cflags == ("-DA", "-Ia", "-Ib", "-isystemc")


def test_a_precompiled_header_is_traced_to_its_source(configure, root):
    made = entry("clang -x c-header ../all.h -o fast.pch", file="../all.h")
    (found,) = configure([made, entry("clang -include-pch fast.pch")])
    assert found.cflags == ("-include-pch", f"{root}/all.h.pch")


def test_a_file_without_an_entry_uses_the_settings(configure):
    (found,) = configure([], cflags=["-DA"])
    assert found.cflags == ("-DA",)
    assert "no entry" in found.caveat


@pytest.mark.parametrize("command", ["./own-gcc", "/bin/sh"])
def test_a_database_cannot_choose_the_program_to_run(configure, root, command):
    (root / "build" / "own-gcc").touch(0o755)
    (found,) = configure([entry([command])])
    assert found.compiler is None
    assert f"stands in for `{command}`" in found.caveat


def test_an_absent_cross_compiler_still_names_the_target(configure):
    (found,) = configure([entry("/opt/absent/msp430-elf-gcc-0.1 -c")])
    assert (found.compiler, found.target) == (None, "msp430")


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ("cc", "an entry must be an object"),
        ({"file": "a.c"}, "needs a path as its `directory`"),
        (entry([]), "`arguments` must be a list"),
        (entry("cc '-DA"), "no closing quotation"),
        (entry("cc @absent.rsp"), "absent.rsp does not exist"),
        (entry("cc @loop.rsp"), "without end"),
    ],
)
def test_a_wrong_entry_is_located(configure, root, wrong, message):
    (root / "build" / "loop.rsp").write_text("@loop.rsp @loop.rsp")
    with pytest.raises(InputError, match=rf"compile_commands\.json:7: .*{message}"):
        configure([entry("cc"), wrong])


def test_damaged_databases_give_a_result_or_a_located_error(configure, root, mutants):
    (root / "build" / "a.rsp").write_text("-DB")
    entries = [entry("ccache gcc -I../inc '-DA=1' -c ../src/a.c"), entry(["/bin/cc", "@a.rsp"])]
    refused = 0
    for mutant in mutants(dump(entries).encode(), 600):
        try:
            assert configure(mutant)
        except InputError as error:
            refused += 1
            assert re.search(r"commands\.json(:[1-9]\d*: |: is not|: holds)", str(error)), mutant
    assert 200 < refused < 600
