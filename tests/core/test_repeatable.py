"""The same input gives the same result, whether BLAS has one thread, as in the engine, or every core."""

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import colour_transfer as ct
from tests.core.masks.scenes import DAY, DUSK, SKY, hasty

JOBS = {
    "colours": lambda: ct.fit(DAY, DUSK, keep_lightness=0.5, pins=[("#c03020", "#b04040")]),
    "mood": lambda: ct.fit(DAY, DUSK, mood=0.5, keep_black_and_white=True),
    "aligned": lambda: ct.fit(DAY, DAY[..., ::-1], match="aligned"),
    "parts": lambda: ct.fit_parts(DAY, DUSK, mood=1),
    "snap": lambda: ct.snap(DAY, hasty(SKY)),
}


@pytest.mark.parametrize("job", JOBS)
def test_blas_threads_change_nothing(job):
    with threadpool_limits(1, "blas"):
        alone = JOBS[job]()
    np.testing.assert_equal(JOBS[job](), alone)
