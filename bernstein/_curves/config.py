"""What is installed, and which kernels run."""

import platform

import numpy as np

from bernstein._core import instruction_set
from bernstein._core.entry.types import public

VERSION = "0.1.0"


@public
def show_config() -> None:
    """Print the version and the instruction set in use.

    The instruction set is picked at import. The environment variable
    ``BERNSTEIN_SIMD`` forces one: ``baseline``, which every processor has, or on
    x86-64 ``avx2`` or ``avx512``.

    Examples
    --------
    >>> import bernstein
    >>> bernstein.show_config()
    bernstein 0.1...
    instruction set: ...
    """
    width = instruction_set.kernel("_evaluation.driver.sweep").LANE_WIDTH
    print(
        f"bernstein {VERSION}\n"
        f"instruction set: {instruction_set.ACTIVE} ({width} doubles a vector; "
        f"available: {', '.join(instruction_set.available())})\n"
        f"Python {platform.python_version()} on {platform.machine()}, "
        f"numpy {np.__version__}"
    )
