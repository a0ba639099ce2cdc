import unicodedata

import pytest

from cortex.core.markdown import render
from cortex.discussions.passages import locate, quotable_text, select
from tests.refusals import refused

BILLING = "Billing calls time out at noon. Retry three times. Then page whoever is on call for payments."
MAIL = "Mail to customers may bounce for a while. Retry three times. Afterwards drop the message quietly."


def text(*paragraphs):
    return quotable_text(render("\n\n".join(paragraphs)).html)


@pytest.mark.parametrize(
    ("later", "place"),
    [
        ((BILLING, MAIL), 1),
        ((MAIL, BILLING), 0),
        (("Retry three times.", BILLING, "Something new.", MAIL), 2),
        ((BILLING, MAIL.replace("for a while", "often").replace("three times", "**three**\ntimes")), 1),
        ((MAIL,), 0),
        ((BILLING,), None),
        ((BILLING, MAIL.replace("three", "five")), None),
        (("Nothing is retried.",), None),
    ],
)
def test_a_repeated_passage_is_followed_and_never_jumps_to_its_twin(later, place):
    passage = select(text(BILLING, MAIL), "Retry three times.", prefix="for a while. ")
    assert locate(text(*later), passage) == place


def test_a_unique_passage_is_followed_into_new_surroundings():
    assert locate(text(MAIL), select(text(BILLING), "Retry three times.")) == 0


def test_a_quote_is_the_text_as_it_reads_however_it_was_typed():
    page = text("Use `a < b` & [résumé](https://example.com)", "| x | y |\n|-|-|\n| 数据 | 库 |")
    assert select(page, unicodedata.normalize("NFD", "a < b &\r\n résumé")).quote == "a < b & résumé"
    assert select(page, "数据\t库").quote == "数据 库"


@pytest.mark.parametrize("quote", ["Retry four times.", "Retry three times.", "\ufeff", "x" * 2001, "a\0"])
def test_a_missing_ambiguous_or_oversized_quote_is_refused(quote):
    with refused("VALIDATION_ERROR", "quote"):
        select(text(BILLING, MAIL), quote)
