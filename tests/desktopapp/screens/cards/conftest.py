import pytest

from tests.plants import prices, two_on_one


@pytest.fixture
def on_cards(start):
    def opened(*values, **options):
        user = start(two_on_one(), prices(), *values, **options)
        user.tab("Outages", "Day sheet")
        return user

    return opened
