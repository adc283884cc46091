"""Regions against a list of their whole points. They may be too careful, but never wrong."""

from itertools import islice, product
from random import Random

import pytest

from qhaar.rewrite.affine import affine
from qhaar.rewrite.symbolic.regions import Region, constant_of, irredundant, put, slopes, solved, variable

NAMES = ["k", "m", "r"]
SIDE = 3
GRID = [dict(zip(NAMES, values)) for values in product(range(-SIDE, SIDE + 1), repeat=len(NAMES))]
BOX = [SIDE + sign * variable(name) for name in NAMES for sign in (1, -1)]


def value(form, point):
    return constant_of(form) + sum(k * point[name] for name, k in slopes(form).items())


def satisfying(forms, points=GRID):
    return [point for point in points if all(value(form, point) >= 0 for form in forms)]


def key(point):
    return [point[name] for name in NAMES]


def random_form(random):
    return affine({name: random.choice([0, 0, 0, 1, 1, -1, -1, 2, -2, 3]) for name in NAMES}, random.randint(-3, 4))


@pytest.fixture(scope="module", params=[BOX, []], ids=["bounded", "open"])
def drawn(request):
    """Regions, some with an equation, each with its points on the grid and with one more form."""
    random, found = Random(1), []
    for _ in range(150):
        forms = [random_form(random) for _ in range(random.randint(1, 4))]
        forms += [-forms[0]] * (random.random() < 0.3)
        found.append((Region().where(*forms, *request.param), satisfying(forms), random_form(random)))
    return found


def test_rounding_keeps_the_points(drawn):
    for region, points, _ in drawn:
        assert satisfying(region.forms) == satisfying(irredundant(region).forms) == points


def test_a_region_with_a_point_is_never_empty(drawn):
    assert not any(region.is_empty for region, points, _ in drawn if points)
    assert sum(region.is_empty for region, _, _ in drawn) >= 10


def test_what_is_implied_holds(drawn):
    implied = [(points, form) for region, points, form in drawn if region.implies(form)]
    assert all(satisfying([form], points) == points for points, form in implied)
    assert any(points for points, _ in implied)


def test_bounds_are_bounds(drawn):
    for region, points, form in drawn:
        least, most = region.minimum(form), region.maximum(form)
        assert least is None or all(least <= value(form, point) for point in points)
        assert most is None or all(value(form, point) <= most for point in points)


def test_bounded_regions_are_nearly_always_decided():
    random, exact = Random(2), 0
    for _ in range(100):
        *forms, form = (random_form(random) for _ in range(4))
        region, values = Region().where(*forms, *BOX), [value(form, point) for point in satisfying(forms)]
        exact += region.minimum(form) == min(values) if values else region.is_empty
    assert exact >= 80


def test_a_region_is_its_intersection_and_its_disjoint_difference(drawn):
    for (region, points, _), (other, inside, _) in zip(drawn, drawn[1:]):
        shared = satisfying((region & other).forms)
        outside = [point for part in region.minus(other) for point in satisfying(part.forms)]
        assert shared == [point for point in points if point in inside]
        assert sorted(shared + outside, key=key) == points


def test_a_shadow_holds_all_points(drawn):
    for region, points, _ in drawn:
        shadow = region.without(["k"])
        assert "k" not in shadow.names and satisfying(shadow.forms, points) == points


def test_substitution_is_simultaneous(drawn):
    for region, _, form in drawn[:50]:
        values = {"k": form, "m": variable("k") + 1}
        images = [point | {name: value(image, point) for name, image in values.items()} for point in GRID]
        expected = [point for point, image in zip(GRID, images) if satisfying(region.forms, [image])]
        assert satisfying(region.substituted(values).forms) == expected
        assert all(value(put(form, values), point) == value(form, image) for point, image in zip(GRID, images))


def test_solving_keeps_the_points(drawn):
    for region, points, _ in drawn:
        values, rest = solved(region, frozenset({"k"}))
        gaps = [variable(name) - form for name, form in values.items()]
        assert satisfying([*rest.forms, *gaps, *(-gap for gap in gaps)]) == points
        assert values.keys().isdisjoint(rest.names.union(*map(slopes, values.values())))


def test_the_slices_of_the_thinnest_direction_cover_a_region(drawn):
    for region, points, _ in drawn:
        if thin := region.thinnest(NAMES):
            form, width = thin
            assert all(0 <= value(form, point) <= width for point in points)


def test_listed_points_are_inside_and_differ(drawn):
    for region, _, _ in drawn[:40]:
        listed = [*islice(region.points(NAMES), 20)]
        assert satisfying(region.forms, listed) == listed
        assert len({tuple(key(point)) for point in listed}) == len(listed)


def test_all_points_of_a_bounded_region_are_listed():
    random = Random(3)
    for _ in range(20):
        forms = [random_form(random) for _ in range(3)]
        assert sorted(Region().where(*forms, *BOX).points(NAMES), key=key) == satisfying(forms)
