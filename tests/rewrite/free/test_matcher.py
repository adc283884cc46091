from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from qhaar.rewrite.free.matcher import Matcher
from qhaar.rewrite.free.normal_words import NormalWords

words = st.lists(st.integers(0, 1), max_size=8).map(tuple)
lefts = st.sets(st.lists(st.integers(0, 1), min_size=1, max_size=4).map(tuple), max_size=6)


def occurrences(found, word):
    pairs = ((left, place) for place in range(len(word)) for left in sorted(found, key=len))
    return [(left, place) for left, place in pairs if word[place : place + len(left)] == left]


@given(kept=lefts, removed=lefts, word=words)
def test_occurrences_and_overlaps_are_those_of_the_definition(kept, removed, word):
    matcher = Matcher(kept | removed)
    for left in removed - kept:
        matcher.remove(left)
    assert set(matcher) == kept
    assert [*matcher.inside(word)] == occurrences(kept, word)
    endings = [(word[place:], place) for place in range(1, len(word))]
    assert sorted(matcher.overlapping(word)) == sorted(
        (left, place) for left in kept for ending, place in endings if left[: len(ending)] == ending != left
    )


@given(found=lefts)
def test_the_automaton_takes_just_the_words_without_a_left_side(found):
    normal = [word for size in range(7) for word in product((0, 1), repeat=size) if not occurrences(found, word)]
    assert [*NormalWords([*found], [1, 1], []).up_to(6)] == normal
