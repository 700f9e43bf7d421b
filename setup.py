"""The Cython build. Metadata is in pyproject.toml.

BERNSTEIN_BUILD=debug    bounds checks, AddressSanitizer and UBSan
BERNSTEIN_BUILD=scalar   one-wide lanes, as a compiler without vector types gets
BERNSTEIN_BUILD=coverage counts for gcov how often each line of the Cython runs
BERNSTEIN_BUILD_CACHE    where finished modules are kept; build/modules by default

pip builds in a new temporary folder with newly installed headers each time, so file
times cannot tell what is up to date. A module is kept under a hash of everything that
goes into it, and is compiled only if none with that hash exists.
"""

import gc
import hashlib
import multiprocessing
import os
import re
import shutil
import subprocess
import sysconfig
from collections.abc import Callable
from functools import partial
from pathlib import Path

import Cython
import numpy
from Cython.Compiler.Main import compile as translate
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

MODE = os.environ.get("BERNSTEIN_BUILD", "release")
CACHE = Path(os.environ.get("BERNSTEIN_BUILD_CACHE", "build/modules"))
HEADER = Path("bernstein/_core/numbers/lane.h")
SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
MODE_FLAGS = {
    "release": ["-O2", "-g0"],
    "scalar": ["-O2", "-g0", "-DBERNSTEIN_SCALAR_LANES"],
    # CPython's own flags include -fwrapv, which would hide overflowing indices.
    # Instrumented functions are slow to compile when they are inlined into one.
    "debug": [
        "-O1",
        "-g1",
        "-DBERNSTEIN_DEBUG=1",
        "-fno-wrapv",
        "-fno-inline-functions-called-once",
        *SANITIZE,
    ],
    "coverage": ["-O0", "--coverage", "-fprofile-update=atomic"],
}
LINK_FLAGS = {"debug": SANITIZE, "coverage": ["--coverage"]}
if MODE not in MODE_FLAGS:
    raise SystemExit(f"BERNSTEIN_BUILD is {MODE!r}; use one of {list(MODE_FLAGS)}")

FLAGS = [
    *MODE_FLAGS[MODE],
    # Kernels ask for each fused multiply-add by name. One that the compiler added would
    # break the error-free transformations.
    "-ffp-contract=off",
    "-fno-math-errno",
    # Otherwise a missing intrinsic would pass the build and fail the import.
    "-Werror=implicit-function-declaration",
    "-Wno-ignored-optimization-argument",  # clang has no -fpeel-loops, nor needs it
    "-DNPY_NO_DEPRECATED_API=NPY_1_7_API_VERSION",
]

# A source with this line is compiled once for each instruction set.
VECTORISED = "# build: once for each instruction set"
# Lanes stay in registers only if the short loops over them are unrolled. -O3 does that
# and more, at half as much time again, which only the usual kernels are worth.
OPTIMISED = MODE in ("release", "scalar")
UNROLLED, FASTEST = (["-fpeel-loops"], ["-O3"]) if OPTIMISED else ([], [])
INSTRUCTION_SETS = {"baseline": FASTEST}
if sysconfig.get_platform().endswith("x86_64"):
    INSTRUCTION_SETS = {
        "baseline": UNROLLED,
        "avx2": ["-mavx2", "-mfma", *FASTEST],
        "avx512": ["-mavx512dq", "-mfma", *FASTEST],
    }
    # Instrumented builds are slow. They test its width by BERNSTEIN_EIGHT_LANES.
    if not OPTIMISED:
        del INSTRUCTION_SETS["avx512"]

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": MODE == "debug",
    "initializedcheck": MODE == "debug",
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    # Python-like function objects cost build time. A module that holds public methods
    # turns them on for itself.
    "binding": False,
    "emit_code_comments": MODE == "coverage",
}

CIMPORT = re.compile(r"^from (bernstein[\w.]*) cimport (\([^)]*\)|.*)", re.MULTILINE)


def inputs_of(source: Path) -> list[Path]:
    """A .pyx, its own .pxd, and every file that they cimport, directly or not."""
    found: set[Path] = set()
    waiting = [source, source.with_suffix(".pxd")]
    while waiting:
        path = waiting.pop()
        if path not in found and path.exists():
            found.add(path)
            for module, names in CIMPORT.findall(path.read_text("utf-8")):
                base = Path(*module.split("."))
                waiting.append(base.with_suffix(".pxd"))
                waiting += [base / f"{name}.pxd" for name in re.findall(r"\w+", names)]
    if HEADER.with_suffix(".pxd") in found:
        found.add(HEADER)
    return sorted(found)


def extensions_of(source: Path) -> list[Extension]:
    """One module, or one named ``<source>_<instruction set>`` for each of those."""
    variants = {"": UNROLLED}
    if VECTORISED in source.read_text("utf-8"):
        # The C file is shared, so its entry point is renamed to match each module.
        entry = f"PyInit_{source.stem}"
        variants = {
            f"_{name}": [*flags, f"-D{entry}={entry}_{name}"]
            for name, flags in INSTRUCTION_SETS.items()
        }
    return [
        Extension(
            ".".join(source.with_suffix("").parts) + suffix,
            [source.as_posix()],
            include_dirs=[HEADER.parent.as_posix(), numpy.get_include()],
            extra_compile_args=FLAGS + flags,
            extra_link_args=LINK_FLAGS.get(MODE, []),
        )
        for suffix, flags in variants.items()
    ]


class BuildChanged(build_ext):
    """Translates and compiles the sources that have changed, one on each core."""

    def build_extensions(self) -> None:
        commands = self.compiler.compiler_so, self.compiler.linker_so
        version = subprocess.run([commands[0][0], "--version"], capture_output=True)
        self.tools = repr(
            (commands, version.stdout, Cython.__version__, numpy.__version__)
        )
        stale = {e.sources[0] for e in self.extensions if not self.kept(e).exists()}
        CACHE.mkdir(parents=True, exist_ok=True)
        on_all_cores(partial(build_source, self), sorted(stale, key=size_of)[::-1])
        for extension in self.extensions:
            target = Path(self.get_ext_fullpath(extension.name))
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(self.kept(extension), target)

    def kept(self, extension: Extension) -> Path:
        settings = self.tools, DIRECTIVES, extension.extra_compile_args
        digest = hashlib.sha256(repr(settings).encode())
        for path in inputs_of(Path(extension.sources[0])):
            digest.update(path.read_bytes())
        suffix = sysconfig.get_config_var("EXT_SUFFIX")
        return CACHE / f"{extension.name}-{digest.hexdigest()[:16]}{suffix}"


def size_of(source: str) -> int:
    """A guess at the work, so that no long compilation is the last to start."""
    return sum(path.stat().st_size for path in inputs_of(Path(source)))


def on_all_cores(task: Callable[[str], None], sources: list[str]) -> None:
    """In forked processes. A pool would have to pickle `task`, which fails under pip,
    where this file is no module."""
    context = multiprocessing.get_context("fork")
    taken = context.Value("i", 0)

    def take_sources() -> None:
        while True:
            with taken.get_lock():
                index, taken.value = taken.value, taken.value + 1
            if index >= len(sources):
                return
            task(sources[index])

    count = min(os.cpu_count() or 1, len(sources))
    workers = [context.Process(target=take_sources) for _ in range(count)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    if any(worker.exitcode for worker in workers):
        raise CompileError("a module did not compile; its errors are above")


def build_source(command: BuildChanged, source: str) -> None:
    extensions = [each for each in command.extensions if each.sources == [source]]
    destinations = [command.kept(extension) for extension in extensions]
    c_file = Path("build", MODE, "c", source).with_suffix(".c")
    c_file.parent.mkdir(parents=True, exist_ok=True)
    print(f"compiling {source}", flush=True)
    options = {"compiler_directives": DIRECTIVES, "include_path": ["."]}
    # Python's cycle collector would take nearly half of Cython's time.
    gc.disable()
    errors = translate(source, output_file=str(c_file), **options).num_errors
    gc.collect(0)
    if errors:
        raise CompileError(f"Cython could not translate {source}")
    for extension, destination in zip(extensions, destinations, strict=True):
        objects = command.compiler.compile(
            [str(c_file)],
            # Each build of a source needs its own files of counts for gcov.
            os.path.join(command.build_temp, extension.name),
            include_dirs=extension.include_dirs,
            extra_postargs=extension.extra_compile_args,
        )
        # Renamed when whole, so that an interrupted build leaves no broken module.
        unfinished = destination.with_suffix(f".{os.getpid()}")
        command.compiler.link_shared_object(
            objects, str(unfinished), extra_postargs=extension.extra_link_args
        )
        unfinished.replace(destination)


setup(
    ext_modules=[
        extension
        for source in sorted(Path("bernstein").rglob("*.pyx"))
        for extension in extensions_of(source)
    ],
    cmdclass={"build_ext": BuildChanged},
    options={"build": {"build_base": f"build/{MODE}"}},
)
