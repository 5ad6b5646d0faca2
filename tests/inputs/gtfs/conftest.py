from functools import partial

import pytest

from tests.inputs.gtfs.feeds import Drafted


@pytest.fixture
def init(run):
    return partial(Drafted, run)
