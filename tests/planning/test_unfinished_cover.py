import threading

from work_models import ward

from scheduler import plan


def test_a_search_that_is_stopped_before_any_roster_does_not_claim_the_cover(tmp_path):
    stop = threading.Event()
    stop.set()
    result = plan(ward(tmp_path), stop=stop)
    assert (result.status, result.roster, result.lower_bound) == ("short", (), None)
