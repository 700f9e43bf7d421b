"""Sums gcov's counts, which come as JSON on the standard input, by line and folder.

A line counts as reached if it ran in any module and for any instruction set.
"""

import json
import re
import sys
from collections import Counter, defaultdict
from pathlib import Path

ORIGIN = re.compile(r' */\* "(.*)":(\d+)$')
# The bodies of functions, and not the wrappers and helpers that Cython adds.
OUR_FUNCTION = re.compile(r"(__pyx_fuse_\w+)?__pyx_p?f_9bernstein")


def read_counts() -> dict[str, Counter[int]]:
    counts: dict[str, Counter[int]] = defaultdict(Counter)
    for report in sys.stdin:
        for c_file in json.loads(report)["files"]:
            if c_file["file"].startswith("build/"):
                origins = origins_of(Path(c_file["file"]))
                for line in c_file["lines"]:
                    if OUR_FUNCTION.match(line.get("function_name", "")):
                        path, number = origins[line["line_number"] - 1]
                        counts[path][number] += line["count"]
    return {path: counts[path] for path in counts if path.startswith("bernstein/")}


def origins_of(c_file: Path) -> list[tuple[str, int]]:
    """For each line of C, the file and the line that it was translated from."""
    origins, origin = [], ("", 0)
    for line in c_file.read_text("utf-8").split("\n"):
        if found := ORIGIN.match(line):
            origin = found[1], int(found[2])
        origins.append(origin)
    return origins


def main() -> None:
    total, reached = Counter[str](), Counter[str]()
    for path, counts in sorted(read_counts().items()):
        text = Path(path).read_text("utf-8").splitlines()
        for number, count in sorted(counts.items()):
            for folder in (Path(path).parts[1], "all"):
                total[folder] += 1
                reached[folder] += count > 0
            if not count:
                print(f"{path}:{number}: {text[number - 1].strip()}")
    for folder in sorted(total, key=lambda name: (name == "all", name)):
        share = reached[folder] / total[folder]
        print(f"{folder:16}{reached[folder]:7,} of {total[folder]:6,}{share:8.1%}")


if __name__ == "__main__":
    main()
