import os
from urllib.parse import parse_qsl, urlencode, urlsplit

import pandas as pd
import pytest

from benchmarks.local_server import CHROMIUM, browsing, serving
from surrogate import Connection, apply_rules
from surrogate.inputs.fields import INPUT_COLUMNS
from surrogate.tables.units import INCH_MM, KIP_KN


@pytest.fixture(scope="module")
def site():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the page's tests need chromium on PATH")
    with serving() as server, browsing() as browser:
        yield server.url, browser.new_page()


@pytest.fixture
def visit(site):
    """Opens the page with a query. No script may fail, and nothing may be asked of another server."""
    url, page = site
    errors, requests = [], []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))

    def visit(query, width=1280):
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(f"{url}/?{urlencode(query)}")
        return settled(page)

    yield visit
    assert not errors
    assert all(request.startswith((url, "blob:", "data:")) for request in requests)


def settled(page):
    page.wait_for_selector("#results[aria-busy=false]")
    return page


def shown(page):
    number, unit = settled(page).inner_text("#resistance").split()
    return pytest.approx(float(number), rel=0.005), unit  # three digits are shown


def linked(page):
    return dict(parse_qsl(urlsplit(settled(page).url).query))


def test_the_numbers_are_the_librarys(visit, predictor, stud):
    page, expected = visit(stud), predictor.predict(Connection(**stud))
    assert shown(page) == (expected.pred_q_m_kn, "kN")
    assert page.inner_text("#ductility").lower() == expected.ductility
    rules = apply_rules([stud]).iloc[0]
    bars = [float(text.split()[0]) for text in page.locator("#comparison .strong").all_text_contents()]
    assert bars == pytest.approx(
        [expected.pred_q_m_kn, rules.ec4_kn, rules.beta_kn, rules.aisc22_kn], rel=0.005
    )
    words = page.inner_text("#interval").split()
    assert [float(words[-4]), float(words[-2])] == pytest.approx(
        [expected.pred_q_lo_kn, expected.pred_q_hi_kn], rel=0.005
    )
    assert page.locator("#nearest tbody tr").count() == 5
    assert page.is_hidden("#warnings")


@pytest.mark.parametrize(("position", "e_mm"), [("F", 112.5), ("U", 37.5)])
def test_the_drawing_is_to_scale_with_e_in_the_direction_of_load(visit, stud, position, e_mm):
    page = visit(stud | {"position": position})
    measure = "shapes => shapes.map(s => s.getBBox()).map(b => [b.x, b.width, b.height])"
    (stud_x, head, height), (bearing_x, bearing, deck) = (
        page.eval_on_selector_all(f"#drawing .{kind}", measure)[0] for kind in ("stud", "bearing")
    )
    scale = height / 100
    assert (head, deck) == pytest.approx((1.67 * 19 * scale, 60 * scale), rel=1e-3)
    # The shading runs from the stud's centre to the top of the right web, which leans 15 mm further out.
    assert (bearing_x, bearing) == pytest.approx((stud_x + head / 2, (e_mm + 15) * scale), rel=1e-3)
    caption = page.get_by_text("beam pushes the stud").bounding_box()
    assert page.locator("#drawing path.force").last.bounding_box()["x"] > caption["x"]


def test_us_units_reach_the_model_the_link_and_the_csv(visit, predictor, stud):
    page = visit(stud)
    page.get_by_text("US", exact=True).click()
    assert page.input_value("#h_sc_mm") == "3.937"
    page.fill("#d_mm", "0.75")
    page.fill("#f_c_mpa", "4")
    link = linked(page)
    assert (link["d_mm"], link["h_sc_mm"], link["units"]) == ("19.05", "100", "us")
    connection = Connection(**stud | {"d_mm": 19.05, "f_c_mpa": 27.579029})
    assert shown(visit(link)) == (predictor.predict(connection).pred_q_m_kn / KIP_KN, "kip")
    with page.expect_download() as download:
        page.click("#csv")
    saved, curve = pd.read_csv(download.value.path()), predictor.curve(connection)
    assert list(saved) == ["slip_in", "load_kip", "load_lo_kip", "load_hi_kip"]
    sizes = [INCH_MM, KIP_KN, KIP_KN, KIP_KN]
    assert saved.to_numpy() * sizes == pytest.approx(curve.drop(columns="row").to_numpy(), rel=1e-4)
    page.fill("#h_sc_mm", "2")
    assert "a 2 in stud does not rise above the 2.36 in deck" in settled(page).inner_text("#error")


def test_a_published_test_fills_the_form_until_it_is_edited(visit, predictor):
    page, test = visit({}), predictor.training_tests.iloc[-1]
    page.select_option("#case", label=f"{test.study}, {test.specimen}")
    assert shown(page) == (predictor.predict(predictor.training_tests).pred_q_m_kn.iloc[-1], "kN")
    assert test.source in page.inner_text("#nearest")
    assert "Measured" in visit(linked(page)).text_content("#comparison")
    page.fill("#f_c_mpa", "41,5")
    assert linked(page)["f_c_mpa"] == "41.5"
    assert "Measured" not in page.text_content("#comparison")


def test_bad_input_withdraws_the_result_and_text_stays_text(visit, stud):
    page = visit(stud | {"f_c_mpa": 150})
    assert "Outside the training domain" in page.inner_text("#warnings")
    page.fill("#d_mm", "")
    assert settled(page).inner_text("#d_mm-fault") == "is required"
    assert page.is_disabled("#csv")
    assert page.get_attribute("#answer", "inert") is not None
    assert visit(stud | {"position": "<i>F</i>"}).get_attribute("#position", "aria-invalid") == "true"
    assert page.locator("i").count() == 0


def test_the_form_has_every_declared_input_where_it_has_a_meaning(visit, stud):
    page = visit(stud)
    assert all(page.locator(f"#{name}").count() == 1 for name in INPUT_COLUMNS)
    assert page.get_attribute("#density_kg_m3", "placeholder") == "2400 (default)"
    assert (page.is_visible("#position"), page.is_visible("#s_long_mm")) == (True, False)
    page.select_option("#ribs", "along")
    assert (settled(page).is_visible("#position"), page.is_visible("#s_long_mm")) == (False, True)
    page = visit(stud | {"units": "us"})
    page.fill("#density_kg_m3", "145")
    assert float(linked(page)["density_kg_m3"]) == pytest.approx(2322.7, abs=0.1)


def test_by_keyboard_at_phone_width(visit, predictor, stud):
    page = visit(stud, width=340)
    for target, keys in (("d_mm", ["1", "6"]), ("position", ["ArrowDown", "ArrowDown"])):
        for _ in range(30):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.id") == target:
                break
        for key in keys:
            page.keyboard.press(key)
    expected = predictor.predict(Connection(**stud | {"d_mm": 16, "position": "U"}))
    assert shown(page) == (expected.pred_q_m_kn, "kN")
    assert page.inner_text("#resistance") in page.inner_text("#summary")
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    assert page.evaluate(
        "[...document.querySelectorAll('input, select')].every(c => c.labels[0].textContent)"
    )
