import pytest

from pipeline.errors import InputError
from pipeline.options.read_options import ReadOptions


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("encoding", "klingon"),
        ("encoding", "zip"),
        ("timezone", "Mars/Olympus"),
        ("delimiter", "::"),
        ("dates", "british"),
        ("header", -1),
        ("max_rejects", 25),
        ("strict", "yes"),
        ("columns", "player"),
    ],
)
def test_a_setting_that_cannot_be_used_is_named(name, value):
    with pytest.raises(InputError, match=f"^{name}=: "):
        ReadOptions(**{name: value})
