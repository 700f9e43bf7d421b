"""Every public call that computes has a benchmark, and none of those is skipped."""

import ast
import inspect
import shutil

import pytest
from benchmarks import compiled, everyday

import bernstein
from bernstein import cython_api

SUITES = everyday._Expressions.__subclasses__()
ARITHMETIC = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Div: "truediv",
    ast.Pow: "pow",
}
OPERATORS = {"__init__", "__call__", "__getitem__", "__neg__"} | {
    f"__{side}{name}__" for name in ARITHMETIC.values() for side in ("", "r")
}
# The base classes have no objects of their own, and show_config only prints.
COMPUTES_NOTHING = {"BernsteinForm", "Curve", "show_config"}
# Rational curves inherit these, and refuse them.
REFUSED = {"RationalBezierCurve.antiderivative", "RationalBezierCurve.reduce_degree"}


def public_calls():
    for module in (bernstein, bernstein.interop):
        for name in set(module.__all__) - COMPUTES_NOTHING:
            value = getattr(module, name)
            if not inspect.isclass(value):
                if callable(value):
                    yield name
            elif not issubclass(value, tuple):
                yield from (
                    f"{name}.{member}"
                    for member, method in inspect.getmembers(value, callable)
                    if method is not getattr(type, member, None)
                    and (member in OPERATORS or not member.startswith("_"))
                )


def outermost_call(expression, names):
    """Its name as `public_calls` gives it, from the types of the actual operands."""

    def value_of(node):
        return eval(ast.unparse(node), names)

    def member(node, name):
        owner = value_of(node)
        if inspect.ismodule(owner):
            return name
        return f"{(owner if inspect.isclass(owner) else type(owner)).__name__}.{name}"

    match ast.parse(expression, mode="eval").body:
        case ast.Attribute(owner, name) | ast.Call(ast.Attribute(owner, name)):
            return member(owner, name)
        case ast.Call(callee) if inspect.isroutine(value_of(callee)):
            return callee.id
        case ast.Call(callee):
            is_class = inspect.isclass(value_of(callee))
            return member(callee, "__init__" if is_class else "__call__")
        case ast.BinOp(ast.Constant(), operator, right):
            return member(right, f"__r{ARITHMETIC[type(operator)]}__")
        case ast.BinOp(left, operator):
            return member(left, f"__{ARITHMETIC[type(operator)]}__")
        case ast.UnaryOp(ast.USub(), operand):
            return member(operand, "__neg__")
        case ast.Subscript(batch):
            return member(batch, "__getitem__")


def test_every_public_call_has_a_benchmark_that_runs():
    covered = set()
    for suite in SUITES:
        for expression in suite.params:
            instance = suite()
            # This makes the call, and raises if asv would skip it.
            instance.setup(expression)
            covered.add(outermost_call(expression, instance.names))
    wanted = set(public_calls()) - REFUSED
    assert {"basis", "from_svg_path", "BezierCurve.taylor"} <= wanted
    assert not sorted(wanted - covered), "add these to asv_bench/benchmarks/everyday.py"


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_every_c_function_has_a_benchmark_that_calls_it(monkeypatch):
    asked, address_of = set(), compiled.address_of
    monkeypatch.setattr(
        compiled, "address_of", lambda name: asked.add(name) or address_of(name)
    )
    suite = compiled.CythonApi()
    suite.setup(3, 2)
    assert asked == set(cython_api.__pyx_capi__)

    points, weights = compiled.paper_data(3, 2)
    last = 999.5 / 1000
    suite.single_call("time_1000_sums", 3, 2)()
    expected = bernstein.bernstein_sum(points.ravel()[:4], last, 2)
    assert suite.result[0, 0] == pytest.approx(expected)
    for kind, curve in [
        ("polynomial", bernstein.BezierCurve(points)),
        ("rational", bernstein.RationalBezierCurve(points, weights)),
    ]:
        suite.single_call(f"time_1000_{kind}_curves", 3, 2)()
        assert suite.result == pytest.approx(curve.derivatives(last, 2))
