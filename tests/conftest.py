import os
import random

import pytest

os.environ.setdefault("MPLBACKEND", "agg")


@pytest.fixture
def rng(request):
    """Seeded by the test's name, and by TEST_SEED for those who want other cases."""
    return random.Random(request.node.name + os.environ.get("TEST_SEED", ""))
