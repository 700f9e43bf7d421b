"""How public objects and their results appear to users and to type checkers."""

from collections.abc import Callable
from types import FunctionType
from typing import TYPE_CHECKING, Any, Protocol, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

Public = TypeVar("Public", bound=Callable[..., object])
Value_co = TypeVar("Value_co", covariant=True)
Integer: TypeAlias = int | np.integer[Any]

if TYPE_CHECKING:

    class FloatOrArray(float, np.ndarray[tuple[Any, ...], np.dtype[np.float64]]):  # type: ignore[misc]
        """One number for one curve, and an array for a batch or many parameters.

        The shapes decide which, and a type checker cannot see those. So it is told that
        the result serves as both.
        """

        def __add__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
        def __getitem__(self, index: object, /) -> Self: ...
        def __neg__(self) -> Self: ...
        def __abs__(self) -> Self: ...
        def __lt__(self, other: ArrayLike, /) -> "BoolOrArray": ...

        __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __add__  # type: ignore[assignment]
        __truediv__ = __rtruediv__ = __pow__ = __add__  # type: ignore[assignment]
        __le__ = __gt__ = __ge__ = __lt__

    class IntOrArray(int, np.ndarray[tuple[Any, ...], np.dtype[np.intp]]):  # type: ignore[misc]
        """The same for counts."""

        def __add__(self, other: object, /) -> Self: ...  # type: ignore[override]

    class BoolOrArray(bool, np.ndarray[tuple[Any, ...], np.dtype[np.bool_]]):  # type: ignore[misc]
        """The same for truth values."""

else:
    FloatOrArray = float | np.ndarray
    IntOrArray = int | np.ndarray
    BoolOrArray = bool | np.ndarray


class Property(Protocol[Value_co]):
    def __get__(self, instance: Any, owner: type | None = None, /) -> Value_co: ...


def shared_property(getter: Callable[[Any], Value_co]) -> Property[Value_co]:
    """A `property`, whose type a checker would lose outside a class."""
    return property(getter)


def public(definition: Public) -> Public:
    """Show a class with its methods, or a function, as a member of ``bernstein``."""
    members = vars(definition) if isinstance(definition, type) else {}
    for name, member in members.items():
        if isinstance(member, FunctionType) and _belongs_elsewhere(member, definition):
            member = _private_copy(member)
            setattr(definition, name, member)
        function = getattr(member, "__func__", None) or getattr(member, "fget", member)
        if callable(function) and _is_private(function):
            # Errors name a method by these, and pickle finds it by them.
            function.__module__, function.__name__ = "bernstein", name
            function.__qualname__ = f"{definition.__name__}.{name}"
            # A method is written outside its classes, so its `self` has a private type.
            getattr(function, "__annotations__", {}).pop("self", None)
    definition.__module__ = "bernstein"
    return definition


def _belongs_elsewhere(method: FunctionType, owner: object) -> bool:
    return method.__module__ == "bernstein" and not method.__qualname__.startswith(
        f"{getattr(owner, '__name__', '')}."
    )


def _private_copy(method: FunctionType) -> FunctionType:
    """For a second class, which then names it as its own."""
    copy = FunctionType(
        method.__code__,
        method.__globals__,
        None,
        method.__defaults__,
        method.__closure__,
    )
    copy.__kwdefaults__, copy.__doc__ = method.__kwdefaults__, method.__doc__
    copy.__annotations__ = method.__annotations__
    vars(copy).update(vars(method))
    return copy


def _is_private(function: object) -> bool:
    return str(getattr(function, "__module__", "")).startswith("bernstein._")
