"""The graph page, in a browser, from a file:// address."""

import os
import shutil
from pathlib import Path

import networkx
import pytest
from support import algebra, write


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium and not os.environ.get("CI"):
        pytest.skip("needs chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    size = {"width": 1400, "height": 900}
    context = browser.new_context(offline=True, viewport=size, has_touch=True, permissions=["clipboard-read"])
    page, trouble = context.new_page(), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: request.url.startswith("file:") or trouble.append(request.url))
    yield page
    context.close()
    assert not trouble


@pytest.fixture
def visit(cli, page):
    def open_graph(*arguments):
        assert cli("graph", *arguments, "-o", "graph.html").status == 0
        page.goto("about:blank")
        page.goto(Path("graph.html").resolve().as_uri())

    return open_graph


def formulas(page):
    return [line.get_attribute("aria-label") for line in page.locator("#details .formula").all()]


def listed(page, title):
    return page.locator(f"h3:has-text('{title}') + .list button").all_text_contents()


def choose(page, text):
    page.fill("#search", text)
    page.press("#search", "Enter")


def test_the_page_works_offline_in_a_browser(visit, page):
    visit("--order", 2, "--method", "paper")
    graph = algebra().graph(order=2, method="paper")
    name = "(bdk)^2"
    node = page.locator(f"#m{list(graph).index(name)}")

    node.click()
    assert formulas(page)[:2] == [f"h({name}) = {graph.nodes[name]['value']}", graph.nodes[name]["relation"]]
    blocks = {graph.nodes[other]["block"] for other in networkx.ancestors(graph, name) | {name}}
    lit = {other for other, data in graph.nodes(data=True) if data["block"] in blocks}
    assert set(page.locator(".node.needed title").all_text_contents()) == lit and len(lit) == 10

    before = node.bounding_box()
    page.mouse.move(20, 20)
    page.mouse.down()
    page.mouse.move(120, 70, steps=3)
    page.mouse.up()
    assert (node.bounding_box()["x"], node.bounding_box()["y"]) == pytest.approx(
        (before["x"] + 100, before["y"] + 50), abs=1
    )
    page.mouse.wheel(0, -200)
    page.wait_for_function("view[2] < whole[2]")
    assert node.bounding_box()["width"] > 1.3 * before["width"]

    page.fill("#search", "aekaek")
    assert page.locator(".node.found title").all_text_contents() == ["(aek)^2"]
    page.press("#search", "Enter")
    assert page.inner_text("#details h2") == "(aek)^2"


def test_a_folded_page_still_reaches_every_monomial(visit, page):
    visit("--order", 5)
    page.click("#s2")
    page.click("#details button")
    assert "Stage 2" in page.inner_text("#details p")
    page.fill("#search", "a^5 e^5 k^5")
    page.press("#search", "Enter")
    assert str(algebra().haar("a^5 e^5 k^5")) in formulas(page)[0]


def test_the_page_says_what_it_shows(visit, page):
    visit("h(a e k)", "--q", "1/2", "--method", "paper")
    assert page.title() == page.inner_text("h1") == "The Haar state of slq, n = 3, q = 1/2, by the paper's method"
    assert page.inner_text("#details h2") == "h(a e k) =" and formulas(page) == ["64/105"]
    assert "The Source Matrix" in page.inner_text("#details") and "the comparing basis" in page.inner_text("#details")
    visit("a b")
    assert formulas(page) == ["0"] and "h(a b) = 0" in page.text_content("svg")
    visit("z^2", "--rules", "kac-paljutkin")
    assert formulas(page) == ["1/2"] and "by the definition" in page.title()


def test_a_users_text_stays_text(visit, page):
    write('algebra "<i>\\N&@@"\nuse slq')
    visit("a^{*} \\cdot a # </script><b>", "--rules", "test.rules")
    assert "<i>\\N&@@" in page.inner_text("h1") and "<i>\\N&@@" in page.text_content("svg").replace("\u200b", "")
    assert page.locator("i, aside b").count() == 0


def test_there_is_a_way_back_and_both_kinds_of_need(visit, page):
    visit("--order", 2, "--method", "paper")
    choose(page, "(ceg)^2")
    assert formulas(page)[2:] == [f"h((ceg)) = {algebra().haar('ceg')}"]
    choose(page, "(cdh)^2")
    needs = listed(page, "Needs directly")
    assert needs and all(f"h({name})" in formulas(page)[1] for name in needs)
    page.click(f"#details button:text-is('{needs[0]}')")
    assert page.inner_text("#details h2") == needs[0] and "(cdh)^2" in listed(page, "Needed by")
    page.go_back()
    page.wait_for_selector("#details h2:text-is('(cdh)^2')")
    page.click("#back")
    page.wait_for_selector("#details h2:text-is('(ceg)^2')")
    page.reload()
    assert page.inner_text("#details h2") == "(ceg)^2"


def test_the_search_takes_any_spelling(visit, page):
    visit("--order", 3, "--method", "paper")
    for text in ("(bfg)²(ceg)", "h((bfg)^2 (ceg))", "ceg bfg bfg", r"$h\left((bfg)^{2}ceg\right)$", "b^2 c e f^2 g^3"):
        page.fill("#search", text)
        assert listed(page, "Matches") == ["(bfg)^2 (ceg)"], text
    page.fill("#search", "cdh bdk")
    names = algebra().haar_table(3, basis="standard")
    assert {*listed(page, "Matches")} == {name for name in map(str, names) if "bdk" in name and "cdh" in name}
    visit("--order", 5)
    for text in ("(ceg)^5", "x13^5 x[2,2]^5 x_{31}^5", "u_{13}^5 x₂₂⁵ g^5"):
        page.fill("#search", text)
        assert listed(page, "Matches") == ["c^5 e^5 g^5"], text


def test_long_lists_are_whole_and_the_answer_stays_on_screen(visit, page):
    visit("--order", 6)
    page.fill("#search", "a")
    count = sum(key.matrix[0][0] > 0 for key in algebra().haar_table(6))
    page.click(f"#matches button:text-is('Show the other {count - 200}')")
    assert len(listed(page, "Matches")) == count
    page.locator("#matches .list button").last.click()
    page.locator("#details .list button").last.click()
    assert 0 < page.locator("#details .formula").first.bounding_box()["y"] < 500


def test_keys_and_fingers_move_the_picture_within_limits(visit, page):
    visit("--order", 2)
    page.keyboard.press("+")
    x, _, width, _ = page.evaluate("view")
    page.keyboard.press("ArrowRight")
    assert width < page.evaluate("whole[2]") and page.evaluate("view[0]") > x
    for key, limit in (("+", "Math.abs(scale() - 6) < 0.01"), ("-", "Math.abs(view[2] - 2 * whole[2]) < 0.01")):
        for _ in range(20):
            page.keyboard.press(key)
        assert page.evaluate(limit)
    page.keyboard.press("0")
    session = page.context.new_cdp_session(page)
    for kind, gap in (("touchStart", 40), ("touchMove", 60), ("touchMove", 80), ("touchEnd", 0)):
        points = [{"x": 300 + side * gap, "y": 300, "id": side + 1} for side in (-1, 1) if gap]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    page.wait_for_function("Math.abs(view[2] - whole[2] / 2) < 5")


def test_formulas_are_typeset_fit_a_phone_and_copy(visit, page):
    page.set_viewport_size({"width": 390, "height": 800})
    visit("--order", 5)
    assert page.locator("aside").bounding_box()["width"] == page.locator("#canvas").bounding_box()["width"] == 390
    choose(page, "c^5 e^5 g^5")
    value = algebra().haar("c^5 e^5 g^5")
    line = page.locator("#details .formula").first
    assert line.evaluate("line => line.scrollWidth <= line.clientWidth") and line.locator("math msup").count() > 5
    shown = line.text_content().replace("−", "-")
    assert [c for c in shown if c.isalnum() or c in "+-"] == [c for c in formulas(page)[0] if c.isalnum() or c in "+-"]
    for label, text in (("Copy text", str(value)), ("Copy LaTeX", value.to_latex())):
        page.locator(f"button:text-is('{label}')").first.click()
        page.wait_for_function("async text => (await navigator.clipboard.readText()).endsWith(text)", arg=text)
