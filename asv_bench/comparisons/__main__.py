"""Compare with other libraries: ``python -m asv_bench.comparisons [topic ...]``."""

import argparse
import csv
import importlib
import os
from pathlib import Path

from threadpoolctl import threadpool_limits

import bernstein

from .timing import COLUMNS, REPORTED

TABLES = Path(__file__).parents[2] / "docs" / "measured"

# Every module here that reports a race is a topic.
TOPICS = tuple(
    path.stem
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py"))
    if path.stem != "timing"
    and any(call in path.read_text("utf-8") for call in ("report(", "report_cost("))
)


def run(topic: str, write: bool) -> None:
    module = importlib.import_module(f"{__package__}.{topic}")
    REPORTED.clear()
    with threadpool_limits(1):
        if write and topic == "evaluation":  # it has a table and a chart of its own
            importlib.import_module(f"{__package__}.speed").write()
            return
        module.main()
        if write and hasattr(module, "draw"):
            module.draw()
    if write:
        with (TABLES / f"{topic}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([COLUMNS, *REPORTED])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="*", help=f"any of {', '.join(TOPICS)}")
    parser.add_argument(
        "--write", action="store_true", help="rewrite these topics' tables in the docs"
    )
    arguments = parser.parse_args()
    topics = arguments.topics or TOPICS
    if unknown := set(topics) - set(TOPICS):
        parser.error(f"unknown topics {sorted(unknown)}; use any of {TOPICS}")
    os.environ["NUMBA_NUM_THREADS"] = "1"  # threadpoolctl does not reach numba
    bernstein.show_config()
    for number, topic in enumerate(topics, 1):
        print(f"\n[{number}/{len(topics)}] {topic}", flush=True)
        run(topic, arguments.write)


if __name__ == "__main__":
    main()
