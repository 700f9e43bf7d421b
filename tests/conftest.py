import pytest
from hypothesis import settings

from bernstein._core import instruction_set as dispatch

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None
)
settings.load_profile("seeded")


@pytest.fixture(scope="module", params=dispatch.available())
def instruction_set(request):
    """Curves built in the test run on each instruction set that the machine has."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dispatch, "ACTIVE", request.param)
        dispatch.kernel.cache_clear()
        yield request.param
    dispatch.kernel.cache_clear()
