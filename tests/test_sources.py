"""The rules of docs/contributing.rst that can be read off the sources."""

import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "bernstein"
FOLDERS = [
    "interop",
    "_surfaces",
    "_curves",
    "_arguments",
    "_multivariate",
    "_fitting",
    "_geometry",
    "_algebra",
    "_evaluation",
    "_core",
]


def sources(*suffixes):
    """The text of each file without its comments and docstrings, by its path."""
    return {
        path.relative_to(PACKAGE).as_posix(): re.sub(
            r'(?s:""".*?""")|#.*', "", path.read_text("utf-8")
        )
        for path in sorted(PACKAGE.rglob("*"))
        if path.suffix in suffixes
    }


def c_functions(text):
    """The body of each C function, by its name."""
    pattern = r"^cp?def [^(=:\n]*?(\w+)\([^:]*:\n((?:\n| .*\n)*)"
    return dict(re.findall(pattern, text, re.MULTILINE))


CYTHON = sources(".pyx", ".pxd")


@pytest.mark.parametrize("folder", FOLDERS)
def test_imports_run_down_the_list_of_folders(folder):
    allowed = FOLDERS[FOLDERS.index(folder) :]
    imports = {
        (path, name)
        for path, text in sources(".py", ".pyi", ".pyx", ".pxd").items()
        if path.startswith(folder)
        for name in re.findall(r"(?:from|import) bernstein\.(\w+)", text)
    }
    assert imports
    assert not [(path, name) for path, name in imports if name not in allowed]


def test_the_list_has_every_folder():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(FOLDERS)


def test_no_c_function_recurses():
    functions = {path: c_functions(text) for path, text in CYTHON.items()}
    # Its depth is an array's number of axes.
    del functions["_core/entry/checks.pyx"]["read_numbers"]
    for bodies in functions.values():
        calls = {
            name: set(re.findall(r"(?<![.\w])(\w+)\(", body)) & set(bodies)
            for name, body in bodies.items()
        }
        TopologicalSorter(calls).prepare()  # raises, and names the cycle


def test_only_the_workspace_allocates_and_gives_up_the_gil():
    pattern = r"(?i)\w*(?:malloc|calloc|realloc)\(|_hold_gil|PyEval_"
    users = {path for path, text in CYTHON.items() if re.search(pattern, text)}
    assert users == {
        "_core/stack.pyx",
        "_core/workspace.pxd",
        "_core/workspace.pyx",
        "cython_api.pyx",  # its callers have no workspace, and may have no GIL
    }


def test_every_workspace_is_closed_whatever_happens():
    guarded = (
        r"( +)open_workspace\((\S+)\)\n\1try: *\n(?:\1 .*\n)+"
        r"\1finally:\n\1    close_workspace\(\2\)"
    )
    opened = {
        path: len(re.findall(r"^ +open_workspace\(", text, re.MULTILINE))
        for path, text in CYTHON.items()
    }
    assert any(opened.values())
    assert opened == {
        path: len(re.findall(guarded, text)) for path, text in CYTHON.items()
    }


def test_every_inline_function_is_used():
    # The C compiler drops the others in silence, so that no coverage would show them.
    counts = Counter(re.findall(r"\w+", "".join(CYTHON.values())))
    assert not [
        (path, name)
        for path, text in CYTHON.items()
        for name in re.findall(r"^cdef inline [^(\n]*?(\w+)\(", text, re.MULTILINE)
        if counts[name] == 1
    ]
