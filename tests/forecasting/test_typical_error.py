"""The error of an hour's rate that the promise rests on."""

import numpy as np
import pytest

from scheduler.forecasting.profile import Profile


@pytest.mark.parametrize(("busy", "thin", "typical"), [(0.05, 0.05, 0.05), (0.03, 0.3, 0.033), (0, 0, 0)])
def test_it_is_that_of_the_busy_hours_without_their_poisson_noise(busy, thin, typical):
    random, expected = np.random.default_rng(0), np.tile([2000.0, 100.0], (2000, 1))
    came = random.poisson(expected * random.lognormal(0, [busy, thin], expected.shape))
    assert Profile(np.ones((7, 2)), came, expected).typical_error(1) == pytest.approx(typical, abs=0.004)
