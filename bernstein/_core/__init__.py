"""What all other folders stand on: number types, memory and the segment toolkit."""

from importlib.util import find_spec

if find_spec(f"{__name__}.probes") is None:
    raise ImportError(
        f"bernstein was imported from {__path__[0]}, which holds sources that are not "
        "compiled. Run `python -m pip install -e .` in that checkout, or start Python "
        "from another folder to use an installed build."
    )
