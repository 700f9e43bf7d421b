import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from bernstein import BernsteinPolynomial, BezierCurve, RationalBezierCurve, basis

da = pytest.importorskip("dask.array")

POINTS = np.random.default_rng(0).uniform(-1, 1, (4, 5, 2))
CURVES = {
    "sum": BernsteinPolynomial(POINTS[:, 0, 0]),
    "curve": BezierCurve(POINTS[:, 0], extrapolate=False),
    "rows": BezierCurve(POINTS[:, 0].T, axis=1),
    "batch": BezierCurve(POINTS, axis=1),
    "empty batch": BezierCurve(POINTS[:, :0]),
    "rational": RationalBezierCurve(POINTS, [1, 2, 3, 1]),
}


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("shape", [(), (0,), (7,), (3, 4, 2)])
def test_matches_eager_evaluation(name, shape):
    curve = CURVES[name]
    t = np.random.default_rng(1).uniform(-0.2, 1.2, shape)
    for call in (curve, curve.derivatives, curve.taylor):
        lazy, eager = call(da.from_array(t, chunks=3), 2), call(t, 2)
        assert isinstance(lazy, da.Array)
        assert (lazy.shape, lazy.dtype) == (eager.shape, np.float64)
        assert_array_equal(lazy.compute(scheduler="sync"), eager, strict=True)


def test_reads_only_the_chunks_that_are_asked_for():
    seen = []

    def watch(block):
        seen.append(block.size)
        return block

    t = da.linspace(0, 1, 10**9, chunks=(100, 10**9 - 100))
    t = t.map_blocks(watch, meta=np.empty(0))
    lazy = CURVES["curve"].derivatives(t, 1)
    assert lazy.chunks == ((2,), t.chunks[0], (2,))
    assert seen == []
    assert lazy[:, :10].compute(scheduler="sync").shape == (2, 10, 2)
    assert seen == [100]


def test_unknown_chunk_sizes():
    t = da.linspace(0, 1, 20, chunks=6)
    chosen = t[t > 0.4]
    lazy = CURVES["batch"].derivatives(chosen, 1)
    assert np.isnan(lazy.shape[2])
    assert_array_equal(lazy.compute(), CURVES["batch"].derivatives(chosen.compute(), 1))


def test_different_calls_do_not_share_tasks():
    t = da.arange(3, chunks=2)
    line, steep = BernsteinPolynomial([0, 1]), BernsteinPolynomial([0, 2])
    found = da.compute(line(t), steep(t), line(t, 1), line(t, 0, False))
    assert_array_equal(found, [[0, 1, 2], [0, 2, 4], [1, 1, 1], [0, 1, np.nan]])


@pytest.mark.parametrize(("dtype", "word"), [(complex, "complex"), ("U3", "text")])
def test_wrong_dtype_is_refused_at_once(dtype, word):
    with pytest.raises(TypeError, match=f"t must hold real numbers, got {word}"):
        CURVES["curve"](da.from_array(np.zeros(3, dtype)))


def test_on_a_cluster_of_processes():
    distributed = pytest.importorskip("distributed")
    quarter = RationalBezierCurve([(1, 0), (1, 1), (0, 1)], [1, 1, 2])
    t = da.linspace(0, 1, 1000, chunks=300)
    with (
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            # Without a dashboard, the scheduler still serves HTTP on all interfaces.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        point, both = client.compute([quarter(t), quarter.derivatives(t, 1)], sync=True)
    assert_allclose(np.hypot(*point.T), 1, rtol=1e-15)
    assert_array_equal(both, quarter.derivatives(t.compute(), 1))


@pytest.mark.parametrize("option", [{"paired": True}, {"out": np.empty(5)}])
def test_paired_and_out_are_refused(option):
    with pytest.raises(ValueError, match="do not apply to a Dask array"):
        CURVES["sum"](da.zeros(5), **option)


def test_a_mask_inside_a_dask_array_is_refused():
    masked = da.from_array(np.ma.masked_equal([0, -9999.0, 2], -9999), chunks=2)
    for coefficients in (masked, [masked, masked]):
        with pytest.raises(ValueError, match="coefficients has masked entries"):
            BernsteinPolynomial(coefficients)
    with pytest.raises(ValueError, match="t has masked entries"):
        CURVES["sum"](masked).compute(scheduler="sync")


def test_a_mask_that_hides_nothing_is_accepted():
    whole = da.from_array(np.ma.masked_equal([0, 0.5, 1], -9999), chunks=2)
    found = BernsteinPolynomial(whole)(whole).compute(scheduler="sync")
    assert_array_equal(found, [0, 0.5, 1])


def test_a_lazy_basis_keeps_its_domain_in_a_pickle():
    lazy = basis(1, da.arange(3, chunks=2), domain=(0, 4))
    found = pickle.loads(pickle.dumps(lazy)).compute(scheduler="sync")
    assert_array_equal(found, [[1, 0], [0.75, 0.25], [0.5, 0.5]])
