import pytest

from benchmarks.made_up import Place
from scheduler import read_model


@pytest.fixture
def place():
    return Place(weeks=10, minutes=60)


@pytest.fixture
def model_of(tmp_path):
    """The model of a made-up place, from all of its rows or from those given."""
    return lambda place, *arguments, **options: read_model(place.write(tmp_path, *arguments, **options))
