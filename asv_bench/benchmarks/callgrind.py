"""Counts the instructions of Python calls with valgrind's callgrind.

Starting Python under valgrind takes seconds, so one process counts many calls. It
prepares them while callgrind is idle, and then has it report on each in turn.
"""

import gc
import itertools
import json
import os
import pkgutil
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

Calls = dict[str, Callable[[], object]]

# A call is repeated until about this many instructions are counted. That averages over
# the occasional work of the allocator and of the interpreter's caches.
LOOP_INSTRUCTIONS = 500_000
# callgrind writes its count to a numbered file and starts again whenever this function
# of the C library is entered. Nothing else calls it.
MARKER = "getppid"


def is_installed() -> bool:
    return all(map(shutil.which, ["valgrind", "callgrind_control"]))


def count_instructions(source: str, argument: str) -> dict[str, int]:
    """The instructions of one call, for each entry of a dictionary of callables.

    `source` names a function, as "module:function", that makes the dictionary from
    `argument`. It should run each call once, so that first costs are not counted.
    """
    environment = os.environ | {
        "PYTHONHASHSEED": "0",
        "OPENBLAS_NUM_THREADS": "1",
        # callgrind would count each byte of a `rep movsb` as an instruction.
        "GLIBC_TUNABLES": "glibc.cpu.x86_rep_movsb_threshold=0xffffffffff:"
        "glibc.cpu.x86_rep_stosb_threshold=0xffffffffff",
    }
    # It may ask for AVX-512, which valgrind cannot run.
    environment.pop("OPENBLAS_CORETYPE", None)
    with tempfile.TemporaryDirectory() as folder:
        valgrind = [
            "valgrind",
            "--quiet",
            "--tool=callgrind",
            "--instr-atstart=no",
            f"--dump-before={MARKER}",
            f"--callgrind-out-file={folder}/dump",
        ]
        python = [sys.executable, "-m", "benchmarks.callgrind"]
        subprocess.run(
            [*valgrind, *python, source, argument, folder],
            cwd=Path(__file__).parents[1],
            env=environment,
            check=True,
        )
        return json.loads(Path(folder, "counts.json").read_text())


# The rest runs in the process under callgrind.


def _switch_counting_on() -> None:
    command = ["callgrind_control", "--instr=on", str(os.getpid())]
    silent = subprocess.DEVNULL
    with subprocess.Popen(command, stdout=silent, stderr=silent) as control:
        # callgrind would not hear the command while this process sleeps.
        while control.poll() is None:
            pass


def _count_loops(
    calls: Calls, repeats: dict[str, int], dumps: Iterator[Path]
) -> dict[str, int]:
    """The instructions of each call in a loop of its `repeats`."""
    mark = getattr(os, MARKER)
    loops = [(int, 0), (int, 0), *((calls[name], repeats[name]) for name in repeats)]
    # A dump takes longer than most loops, so the end of one is the start of the next.
    for call, number in loops:
        for _ in itertools.repeat(None, number):  # range would allocate integers
            call()
        mark()
    _, idle, *totals = [_total_in(next(dumps)) for _ in loops]
    if idle == 0:
        raise RuntimeError("callgrind_control did not switch the counting on")
    return {
        name: round((total - idle) / repeats[name])
        for name, total in zip(repeats, totals, strict=True)
    }


def _total_in(dump: Path) -> int:
    return int(dump.read_bytes().rpartition(b"\ntotals:")[2])


def _count_all(source: str, argument: str, folder: Path) -> None:
    gc.disable()  # as timeit does
    calls = pkgutil.resolve_name(source)(argument)
    dumps = (folder / f"dump.{number}" for number in itertools.count(1))
    _switch_counting_on()
    counts = _count_loops(calls, dict.fromkeys(calls, 1), dumps)
    repeats = {
        name: LOOP_INSTRUCTIONS // count + 1
        for name, count in counts.items()
        if count < LOOP_INSTRUCTIONS
    }
    counts |= _count_loops(calls, repeats, dumps)
    (folder / "counts.json").write_text(json.dumps(counts))


if __name__ == "__main__":
    _count_all(sys.argv[1], sys.argv[2], Path(sys.argv[3]))
