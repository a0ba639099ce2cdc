from hypothesis import given
from hypothesis import strategies as st

from cortex.core.search import closest_word, spelling_keys

slips = st.lists(st.tuples(st.integers(0, 9), st.integers(0, 2), st.text("abcdefgh", max_size=2)), max_size=2)


@given(st.text("abcdefgh", min_size=3, max_size=10), slips)
def test_a_word_shares_a_key_with_whatever_it_would_correct(word, slips):
    typed = word
    for place, removed, added in slips:
        typed = typed[:place] + added + typed[place + removed :]
    assert not closest_word(typed, [word]) or set(spelling_keys(typed)) & set(spelling_keys(word))
