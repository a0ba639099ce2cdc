from functools import reduce

import pytest

from cortex.core.validation import Text, clean_metadata, clean_tags
from tests.refusals import refused


def nested(depth):
    return reduce(lambda inner, _: {"a": inner}, range(depth), 1)


@pytest.mark.parametrize(
    ("value", "code"),
    [
        (" \n ", "blank"),
        (" a ", "min_length"),
        ("abcde", "max_length"),
        ("a\x00b", "invalid_character"),
        ("a\ud83d", "invalid_character"),
    ],
)
def test_bad_text_is_refused_with_its_field_and_cause(value, code):
    with refused("VALIDATION_ERROR", "title") as caught:
        Text(2, 4).clean("title", value)
    assert caught.value.details[0].code == code


def test_length_counts_characters_after_line_ends_are_evened_out():
    assert Text(2, 4).clean("title", "🚲🚲🚲🚲") == "🚲🚲🚲🚲"
    assert Text(2, 4).clean("title", " a\r\nb\n") == "a b"
    assert Text(2, 5, multiline=True).clean("body_md", " a\r\nb\r") == " a\nb\n"


def test_tags_are_trimmed_kept_once_and_hold_no_comma():
    assert clean_tags(["b", " a ", "b"]) == ["b", "a"]
    for tags in (["a,b"], [" "]):
        with refused("VALIDATION_ERROR", "tags"):
            clean_tags(tags)


def test_metadata_is_bounded_and_storable():
    for fits in (nested(20), {"a": "x" * 65_527}):
        assert clean_metadata(fits) == fits
    for bad in (nested(21), {"a": "x" * 65_528}, {"a": float("nan")}, {"\x00": 1}, {"a": ["\ud800"]}):
        with refused("VALIDATION_ERROR", "metadata"):
            clean_metadata(bad)
