from contextlib import contextmanager

import pytest

from cortex.core.errors import DomainError


@contextmanager
def refused(code, field=None):
    """The block must be refused with this code and, if one is given, name this field."""
    with pytest.raises(DomainError) as caught:
        yield caught
    assert caught.value.code == code, caught.value.message
    if field:
        assert [detail.field for detail in caught.value.details] == [field]


def outcome(result):
    """A result of `race` as "ok" or an error code. Any other exception fails the test."""
    if isinstance(result, DomainError):
        return result.code.value
    if isinstance(result, Exception):
        raise result
    return "ok"
