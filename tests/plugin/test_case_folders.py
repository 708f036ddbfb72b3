"""Each folder under cases/ with an `absint.toml` is a project, which is run as a user would.

It must get the alarms that the comments in its sources and headers mark, and no others.
"""

import shutil

import pytest
from expectations import CASES, marked, project_folders


@pytest.mark.parametrize(
    "folder", project_folders(), ids=lambda path: path.relative_to(CASES).as_posix()
)
def test_case_folder(project, folder):
    shutil.copytree(folder, project.root, dirs_exist_ok=True)
    expected = {
        (path.relative_to(folder).as_posix(), line, kind)
        for path in folder.rglob("*.[ch]")
        for line, kind in marked(path)
    }
    run = project.run()
    assert {unit["status"] for unit in run.units.values()} == {"analyzed"}, run.text
    found = {(alarm["file"], alarm["line"], alarm["kind"]) for alarm in run.report["alarms"]}
    assert found == expected, run.text
    assert run.code == (1 if expected else 0), run.text
