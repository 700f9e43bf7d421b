"""Shapes, batches, threads, storage, and bad input."""

import copy
import pickle
import pydoc
import signal
import tracemalloc
from fractions import Fraction

import dask.array as da
import numpy as np
import pytest
from exact_surfaces import graded, octant, points_in, random_surface
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import BezierSurface, BezierTriangle, NdBernsteinPolynomial, stack
from bernstein._multivariate.evaluation import plans

RNG = np.random.default_rng(0)
MAKERS = {
    "patches": lambda: random_surface(0, (2, 3), 2, 5, 3),
    "weighted patches": lambda: random_surface(1, (2, 3), 2, 5, 4, rational=True),
    "triangles": lambda: random_surface(2, 3, 2, 5, 2),
    "weighted triangles": lambda: random_surface(3, 3, 2, 5, 1, rational=True),
    "polynomials": lambda: NdBernsteinPolynomial(
        np.sin(np.arange(120.0)).reshape(3, 4, 2, 5), ndim=2, domain=[(-1, 1), (0, 2)]
    ),
}


@pytest.fixture(params=MAKERS)
def batch(request):
    return MAKERS[request.param]()


class Named(BezierTriangle):
    def __init__(self, name):
        super().__init__([0, 1, 4])
        self.name = name


@pytest.mark.parametrize("method", ["auto", "de_casteljau"])
def test_a_batch_is_a_sequence(instruction_set, batch, method):
    x = points_in(batch, 42).reshape(6, 7, 2)
    whole = batch.derivatives(x, 2, method=method)
    assert whole.shape[:5] == (6, 6, 7, 2, 5)
    assert [each.batch_shape for each in batch] == [(5,)] * len(batch)
    for index in [(1, 3), 0, np.s_[:, ::-2], ([1, 0], [4, 4]), (None, 1), np.s_[:0]]:
        numbers = np.arange(10).reshape(2, 5)[index]
        expected = whole.reshape(6, 6, 7, 10, *whole.shape[5:])[:, :, :, numbers]
        assert_allclose(batch[index].derivatives(x, 2), expected, 1e-11, 1e-11)
    with pytest.raises(IndexError):
        batch[2]
    with pytest.raises(TypeError, match="only a batch"):
        len(batch[0, 0])
    assert batch[0, 0]


def test_stack_undoes_iteration(batch):
    x = points_in(batch, 5)
    assert_array_equal(stack(batch)(x), batch(x), strict=True)
    assert_array_equal(stack(list(batch[0]))(x), batch[0](x), strict=True)


@pytest.mark.parametrize("degrees", [[(1, 3), (2, 0), (2, 2)], [1, 4, 0]])
def test_stack_of_unlike_degrees_and_weights(degrees):
    parts = [random_surface(k, n, 3, rational=k == 0) for k, n in enumerate(degrees)]
    x = points_in(parts[0], 7)
    expected = np.stack([part(x) for part in parts], axis=1)
    assert_allclose(stack(parts)(x), expected, atol=1e-14)


def test_stack_keeps_settings_and_refuses_mixtures():
    net = np.eye(2)
    patch, bounded = BezierSurface(net), BezierSurface(net, extrapolate=False)
    assert stack([patch, patch]).control_points.shape == (2, 2, 2, 1)
    assert np.isnan(stack([patch, bounded])((2, 0))).all()
    assert patch.extrapolate
    with pytest.raises(TypeError, match="index 1, a NdBernsteinPolynomial"):
        stack([patch, NdBernsteinPolynomial(net)])
    with pytest.raises(ValueError, match="one domain"):
        stack([patch, BezierSurface(net, domain=[(0, 1), (0, 2)])])


@pytest.mark.parametrize("shift", range(4))
@pytest.mark.parametrize("length", [1, 2, 5, 16, 21, 40])
def test_a_grid_does_not_depend_on_alignment(instruction_set, shift, length):
    patch = random_surface(0, (2, 3), 3)
    u, v = np.linspace(0, 1, 4), np.linspace(0, 1, length)
    expected = patch.grid(u, v)
    room = np.full(expected.size + 12, np.nan)
    out = room[4 + shift :][: expected.size].reshape(expected.shape)
    assert_array_equal(patch.grid(u, v, out=out), expected)
    assert np.isnan(room).sum() == 12


def test_a_large_batch_goes_in_runs(batch, monkeypatch):
    x = np.r_[points_in(batch, 40), [(0, 0.3)]]
    expected = batch.derivatives(x, 1)
    monkeypatch.setattr(plans, "SCRATCH", 16)
    again = copy.copy(batch)
    assert_array_equal(again.derivatives(x, 1), expected)
    if not isinstance(batch, BezierTriangle):
        assert_allclose(again.grid(*x.T)[range(41), range(41)], expected[0], atol=1e-14)


def test_the_order_of_the_partials():
    p, x = NdBernsteinPolynomial(RNG.normal(size=(3, 4, 3))), RNG.random((5, 3))
    second = [(2, 0, 0), (1, 1, 0), (1, 0, 1), (0, 2, 0), (0, 1, 1), (0, 0, 2)]
    expected = np.array([p(x, nu) for nu in [None, *np.eye(3, dtype=int), *second]])
    assert_array_equal(p.derivatives(x, 2), expected)
    assert_array_equal(p.gradient(x), expected[1:4].T)
    assert_array_equal(p.hessian(x), expected.T[:, [[4, 5, 6], [5, 7, 8], [6, 8, 9]]])
    assert p(x, (10**30, 0, 0)).tolist() == [0] * 5


@pytest.mark.parametrize("lengths", [(1, 1, 1), (7, 1, 40), (50, 3, 2), (2, 0, 3)])
@pytest.mark.parametrize("values", [(), (3,), (5, 7)])
@pytest.mark.parametrize("scratch", [plans.SCRATCH, 1200])
def test_grid(instruction_set, lengths, values, scratch, monkeypatch):
    monkeypatch.setattr(plans, "SCRATCH", scratch)
    c = 50 + RNG.normal(size=(3, 2, 5, *values))
    p = NdBernsteinPolynomial(c, ndim=3, domain=[(0, 2), (0, 1), (-1, 1)])
    for reach, nu in [(1, None), (1, (1, 0, 2)), (1.2, None), (1, (0, 2, 0))]:
        axes = [reach * RNG.random(count) for count in lengths]
        x = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
        assert_allclose(p.grid(*axes, nu=nu), p(x, nu), 0, 1e-12, strict=True)


def test_a_grid_with_one_very_long_axis():
    x, y = np.linspace(0, 1, 300_000), np.array([0.25, 1])
    product = NdBernsteinPolynomial([[0, 0], [0, 1]])
    assert_allclose(product.grid(x, y), np.outer(x, y), rtol=0, atol=1e-15)


def test_a_grid_of_coefficients_near_overflow():
    x, y = np.array([0, 0.25]), np.array([0, 0.25, 1])
    p = NdBernsteinPolynomial([[1e308, -1e308], [1e308, -1e308]])
    assert_allclose(p.grid(x, y), [1e308 * (1 - 2 * y)] * 2, rtol=1e-15)


def test_bad_shapes_are_refused_after_a_good_call():
    p = NdBernsteinPolynomial(np.ones((2, 2, 3, 3)), ndim=2)
    assert_array_equal(p(np.zeros(2)), np.ones((3, 3)))
    with pytest.raises(ValueError, match=r"x must have shape \(\.\.\., 2\)"):
        p(np.zeros(3))
    with pytest.raises(ValueError, match="dimension"):  # the result would have 65
        p(np.zeros((1,) * 63 + (2,)))


def test_a_result_depends_on_its_point_alone(instruction_set, batch):
    x = points_in(batch, 30_000)
    expected = batch.derivatives(x, 1)
    assert_array_equal(batch.derivatives(x, 1, workers=3), expected)
    assert_array_equal(batch.derivatives(x[77], 1), expected[:, 77])
    assert_array_equal(batch.derivatives(x[::-7], 1), expected[:, ::-7])


@pytest.mark.parametrize("method", ["auto", "de_casteljau", "geometric"])
@pytest.mark.parametrize("degree", [(2, 2), 2])
def test_outside_the_domain(instruction_set, method, degree):
    surface = random_surface(0, degree, 2)
    x = [(0.1, 0.9), (np.nan, 0), (0.5, np.inf), (-1, 0.5), (0, 2), (0.2, 0.2)]
    values = surface(x, method=method)
    assert np.isnan(values).any(axis=1).tolist() == [0, 1, 1, 0, 0, 0]
    assert_allclose(values, surface(x, method="de_casteljau"), atol=1e-14)
    bounded = type(surface)(surface.control_points, extrapolate=False)
    is_nan = np.isnan(bounded.derivatives(x, 3, method=method))
    assert (is_nan == np.array([0, 1, 1, 1, 1, 0])[:, None]).all()


def test_overflow_warns_once():
    with pytest.warns(RuntimeWarning, match="too large") as caught:
        values = random_surface(0, (3, 3))([(1e200, 0.5), (0.5, 0.5)])
    assert np.isfinite(values).tolist() == [False, True]
    assert [each.filename for each in caught] == [__file__]


def test_any_real_input_and_out():
    surface, x = random_surface(0, (2, 2), 2), RNG.integers(0, 9, (4, 30, 2)) / 8
    expected = surface(x)
    for same in (x.tolist(), x.astype(">f4"), np.asfortranarray(x), x * Fraction(1)):
        assert_array_equal(surface(same), expected)
    strided = np.empty((4, 30, 4))[..., ::2]
    assert surface(x, out=strided) is strided
    assert_array_equal(strided, expected)
    assert surface(x, out=x) is x
    assert_array_equal(x, expected)
    assert surface(np.empty((0, 3, 2))).shape == (0, 3, 2)
    out = np.empty((1, 2, 2))
    assert surface.grid([0], [0, 1], out=out) is out
    assert_array_equal(out[0], surface.control_points[0, ::2])


def test_dask_points_stay_lazy(batch):
    x = points_in(batch, 60).reshape(20, 3, 2)
    lazy = batch.derivatives(da.from_array(x, chunks=(7, 2, 1)), 1)
    assert lazy.chunks[1:3] == ((7, 7, 6), (2, 1))
    lazy = pickle.loads(pickle.dumps(lazy))
    assert_array_equal(lazy.compute(), batch.derivatives(x, 1), strict=True)


def test_dask_queries_and_masks():
    x = RNG.random((9, 2))
    lazy = da.from_array(x, chunks=4)
    sphere, p = octant(), NdBernsteinPolynomial(RNG.normal(size=(3, 3)))
    for query in (sphere.normal, sphere.mean_curvature, p.gradient, p.hessian):
        assert_array_equal(query(lazy).compute(), query(x))
    assert_array_equal(p(lazy[lazy[:, 0] > 0.5]).compute(), p(x[x[:, 0] > 0.5]))
    assert p(da.from_array(x[0], chunks=1)).compute() == p(x[0])
    for chunks in (-1, (4, 1)):
        with pytest.raises(ValueError, match="masked"):
            p(da.from_array(np.ma.masked_greater(x, 0.5), chunks)).compute()
        assert p(da.from_array(x[:0], chunks)).compute().shape == (0,)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_memory_does_not_grow_with_the_points(dtype):
    p = NdBernsteinPolynomial(RNG.normal(size=(2,) * 6))
    x, out = np.full((400_000, 6), 0.3, dtype), np.empty(400_000)
    tracemalloc.start()
    p(x, out=out)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < out.nbytes / 2


def test_a_long_call_stops_on_a_signal():
    p, x = NdBernsteinPolynomial(RNG.normal(size=(60, 60, 60))), RNG.random((10**5, 3))
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            p(x, method="de_casteljau")
    finally:
        signal.signal(signal.SIGALRM, previous)


def test_pickles_hold_the_arguments(batch):
    x, size = points_in(batch, 5), len(pickle.dumps(batch))
    expected = [batch(x, nu) for nu in graded(6)]
    assert len(batch._state.plans) <= 16
    assert len(pickle.dumps(batch)) == size
    assert b"bernstein._" not in pickle.dumps(batch)
    again = pickle.loads(pickle.dumps(batch))
    assert repr(again) == repr(batch)
    assert_array_equal([again(x, nu) for nu in graded(6)], expected)
    with pytest.raises(ValueError, match="format 2"):
        again.__setstate__({"format": 2})


def test_subclasses():
    named = pickle.loads(pickle.dumps(Named("sail")))
    assert (named.name, named((0, 1))) == ("sail", 4)
    assert type(named.elevate_degree()) is BezierTriangle


def test_nothing_can_be_changed():
    points, weights = np.ones((2, 2, 3)), np.ones((2, 2))
    surface = BezierSurface(points, weights)
    points[:], weights[0] = 7, 7
    assert_array_equal(surface.weights, 1)
    assert_array_equal(surface((0.3, 0.3)), 1)
    part = surface.split(0, 0.5)[0]
    for array in (surface.control_points, surface.weights, part.weights):
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
    for name in ("degree", "colour"):
        with pytest.raises(AttributeError):
            setattr(surface, name, 1)


@pytest.mark.parametrize("kind", [BezierSurface, BezierTriangle, NdBernsteinPolynomial])
def test_help_names_nothing_private(kind):
    assert kind.__bases__ == (object,)
    assert "bernstein._" not in pydoc.plain(pydoc.render_doc(kind))


def zeros(*shape):
    """An array that takes no memory, however large."""
    return np.broadcast_to(0.0, shape)


PATCH, WEIGHTED = random_surface(0, (2, 2), 3), octant()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PATCH(np.zeros((2, 5))), r"shape \(\.\.\., 2\).*got shape \(2, 5\)"),
        (lambda: PATCH(0.5), r"x must have shape"),
        (lambda: PATCH(0.5, 0.25), r"x must have shape"),
        (lambda: PATCH(da.zeros((4, 3))), r"x must have shape"),
        (lambda: PATCH(da.zeros((4, 2)), out=np.empty((4, 3))), "Dask"),
        (lambda: PATCH((0, 0), 1), r"nu must have 2 entries.*such as \(1, 0\)"),
        (lambda: PATCH((0, 0), (1, 0, 0)), "nu must have 2 entries"),
        (lambda: PATCH((0, 0), (1, -1)), r"nu\[1\] must be a non-negative"),
        (lambda: PATCH((0, 0), (0.5, 0)), r"nu\[0\] must be an integer"),
        (lambda: PATCH((0, 0), method="horner"), "method must be one of 'auto'"),
        (lambda: PATCH((0, 0), workers=0), "workers"),
        (lambda: PATCH((0, 0), out=np.empty(2)), r"out must have shape \(3,\)"),
        (lambda: PATCH.derivatives((0, 0), 1000), "needs 501,501 partial"),
        (lambda: PATCH.grid([0]), "needs 2 arrays"),
        (lambda: PATCH.grid([0], [[0]]), "1-D"),
        (lambda: WEIGHTED((0, 0), (1, 0), method="geometric"), "only the values"),
        (lambda: WEIGHTED((0, 0), (51, 50)), "at most 100"),
        (lambda: BezierTriangle(zeros(8, 3)), "6 for degree 2 or 10 for degree 3"),
        (lambda: BezierTriangle([]), "empty"),
        (lambda: BezierTriangle(zeros(502 * 503 // 2)), "the limit is 500"),
        (lambda: BezierSurface([1, 2]), r"shape \(m \+ 1, n \+ 1"),
        (lambda: BezierSurface(zeros(2, 0, 3)), "empty"),
        (lambda: BezierSurface(zeros(2, 2, 0)), "no coordinates"),
        (lambda: BezierSurface([[0, np.nan]]), "finite"),
        (lambda: BezierSurface([[0, 1]], [[1, 0]]), "positive"),
        (lambda: BezierSurface([[0, 1]], [1, 1]), r"weights must have shape \(1, 2\)"),
        (lambda: BezierSurface([[0, 1]], [[1e-60, 1e60]]), "within a factor"),
        (lambda: BezierSurface([[0]], domain=(0, 1)), r"shape \(2, 2\)"),
        (lambda: BezierSurface([[0]], domain=[(0, 1), (1, 0)]), r"domain\[1\]"),
        (lambda: NdBernsteinPolynomial(1), "0 variables"),
        (lambda: NdBernsteinPolynomial([[1]], ndim=3), r"ndim must be in 1\.\.2"),
        (lambda: NdBernsteinPolynomial(zeros(*[1] * 25)), "1 to 24"),
        (lambda: NdBernsteinPolynomial(zeros(*[100] * 6)), "limit is 16,777,216"),
        (lambda: NdBernsteinPolynomial(zeros(1002)), "limit is 1,000"),
    ],
)
def test_errors_say_what_would_do(call, message):
    with pytest.raises(ValueError, match=message):
        call()
