"""Run ``python -m asv_bench.alarm_test``; docs/history.rst says what it shows.

asv measures the installed library under seven labels, which are the empty commits of a
scratch repository, while another process keeps one core busy.
"""

import argparse
import itertools
import json
import math
import multiprocessing
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from ..benchmarks import callgrind

HERE = Path(__file__).parent
# What is planted under each label, and the only case that each slowdown should flag.
LABELS = [[], [], [], [], [], ["call"], ["call", "kernel"]]
UNCHANGED = LABELS.count([])
CASE_OF = {
    "call": "instructions.Bezier.track_call('f.split(0.3)')",
    "kernel": "instructions.PolynomialMethods.track_derivatives"
    "((300, 1, 3), 'de_casteljau')",
}
# All the counts, and a sample of the series that only the published page judges.
SELECTION = r"instructions|calls\.Scalar|methods\.Polynomial.*\(300,|batches\.Paired"
FACTOR = "1.05"  # as in the documented comparison


class History:
    """A scratch repository with a copy of the benchmarks and of asv's settings."""

    def __init__(self, root: Path) -> None:
        self.root, self.folder = root, root / "asv_bench"
        benchmarks = self.folder / "benchmarks"
        shutil.copytree(HERE.parent / "benchmarks", benchmarks)
        shutil.copy(HERE.parent / "asv.conf.json", self.folder)
        shutil.copy(HERE / "planted.py", benchmarks / "__init__.py")
        self.run("git", "init", "--initial-branch=main", str(root))
        self.asv("machine", "--yes")

    def run(self, *command: str, **variables: str) -> str:
        # asv keeps its machine file in the home folder.
        settings = {"HOME": str(self.root), "OPENBLAS_NUM_THREADS": "1", **variables}
        done = subprocess.run(
            command,
            cwd=self.folder,
            env=os.environ | settings,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise SystemExit(f"{' '.join(command)}:\n{done.stdout}{done.stderr}")
        return done.stdout

    def asv(self, *arguments: str, **variables: str) -> str:
        return self.run(sys.executable, "-m", "asv", *arguments, **variables)

    def add_label(self, planted: list[str], selection: str) -> str:
        author = ["-c", "user.name=alarm test", "-c", "user.email="]
        self.run("git", *author, "commit", "--allow-empty", "--message=A label")
        label = self.run("git", "rev-parse", "HEAD").strip()
        options = ["--python=same", "--show-stderr", f"--set-commit-hash={label}"]
        variables = {"PLANTED_SLOWDOWNS": " ".join(planted)}
        self.asv("run", *options, f"--bench={selection}", **variables)
        return label

    def changed_counts(self, before: str, after: str) -> dict[str, str]:
        """The ratio of each count that asv's comparison marks, as better or worse."""
        table = self.asv("compare", before, after, "--only-changed", "--factor", FACTOR)
        rows = [line.split("|") for line in table.splitlines() if "| instr" in line]
        return {row[5].strip(): row[4].strip() for row in rows}

    def published_regressions(self) -> dict[str, str]:
        self.asv("publish")
        page = json.loads((self.folder / ".asv/html/regressions.json").read_text())
        return {row[0]: f"{row[4] / row[5]:.2f}" for row in page["regressions"]}

    def widest_spread(self, series: str) -> float:
        """The greatest ratio between two labels, over the cases of a series."""
        files = (self.folder / ".asv/results").glob("*/*-*.json")
        runs = [json.loads(file.read_text())["results"] for file in files]
        names = [name for name in runs[0] if series in name]
        values = np.array([[x for n in names for x in run[n][0]] for run in runs])
        spreads = values.max(axis=0) / values.min(axis=0)
        return max(filter(math.isfinite, spreads), default=math.nan)


def keep_busy() -> None:
    """Loads the memory, the vector units and the interpreter in turn."""
    large, square = np.ones(8_000_000), np.ones((60, 60))
    while True:
        large *= 1
        for _ in range(500):
            square @ square
        sum(range(200_000))


def report(question: str, flagged: dict[str, str], planted: list[str]) -> bool:
    is_right = set(flagged) == {CASE_OF[name] for name in planted}
    print(f"{'ok   ' if is_right else 'WRONG'} {question}: {len(flagged)} flagged")
    for case, ratio in flagged.items():
        print(f"        {ratio}  {case}")
    return is_right


def run_test(history: History, selection: str) -> bool:
    labels, verdicts = [], []
    for planted in LABELS:
        print(f"measuring label {len(labels) + 1} of {len(LABELS)}", flush=True)
        labels.append(history.add_label(planted, selection))
        if len(labels) == UNCHANGED:
            for series in ("instructions.", ".time_", ".peakmem_"):
                spread = history.widest_spread(series)
                print(f"      widest spread of {series.strip('._')}: {spread:.3f}")
            flagged = {}
            for pair in itertools.combinations(labels, 2):
                flagged |= history.changed_counts(*pair)
            verdicts.append(report("all pairs of labels so far", flagged, []))
            verdicts.append(report("the page", history.published_regressions(), []))
        elif planted:
            flagged = history.changed_counts(*labels[-2:])
            verdicts.append(report(f"a slower {planted[-1]}", flagged, planted[-1:]))
    verdicts.append(report("the page", history.published_regressions(), LABELS[-1]))
    return all(verdicts)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m asv_bench.alarm_test")
    parser.add_argument(
        "--bench", default=SELECTION, help="asv's pattern of benchmarks"
    )
    selection = parser.parse_args().bench
    if not callgrind.is_installed():
        raise SystemExit("the alarm rests on counts of instructions; install valgrind")
    busy = multiprocessing.Process(target=keep_busy, daemon=True)
    busy.start()
    with tempfile.TemporaryDirectory() as folder:
        passed = run_test(History(Path(folder)), selection)
    busy.terminate()
    raise SystemExit(0 if passed else "the alarm is not to be trusted on this machine")


if __name__ == "__main__":
    main()
