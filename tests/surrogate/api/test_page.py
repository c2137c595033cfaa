import os
import re
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

import pandas as pd
import pytest

from benchmarks.local_server import CHROMIUM, browsing, serving
from surrogate import Connection, analyse_beam, apply_rules, design_values, rank_layouts
from surrogate.inputs.fields import INPUT_COLUMNS
from surrogate.notation.units import INCH_MM, KIP_KN

FIXTURES = Path(__file__).parents[2] / "fixtures"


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
    assert not re.search(r"ductile|_mm|_mpa", page.inner_text("#answer"))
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


def test_a_failure_mode_is_headlined_only_when_it_is_likely(visit, predictor, stud):
    sweep = predictor.predict([stud | {"f_c_mpa": f_c_mpa} for f_c_mpa in range(20, 70, 2)])
    greatest = sweep.filter(regex="prob_(stud|concrete|rib)").max(axis=1)
    assert greatest.min() < 2 / 3 < greatest.max()
    unsure, sure = (sweep.loc[row] for row in (greatest.idxmin(), greatest.idxmax()))
    page = visit(stud | {"f_c_mpa": unsure.f_c_mpa})
    assert page.inner_text("#failure") == "Uncertain"
    assert page.inner_text("#failure-chances").count("%") == 2
    page = visit(stud | {"f_c_mpa": sure.f_c_mpa})
    assert page.inner_text("#failure").lower() == sure.pred_failure.replace("_", " ")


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


def number(page, selector):
    return pytest.approx(float(settled(page).inner_text(selector).split()[0]), rel=0.005)


def choose(page, task):
    page.click(f".tasks >> text={task}")
    return page if task == "Spreadsheet" else settled(page)


def fits(page):
    """Whether nothing is wider than the screen, and nothing is cut off on a sheet of A4."""
    on_screen = page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    size = page.viewport_size
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 700, "height": 1000})
    clipped = page.evaluate(
        "[...document.querySelectorAll('html, .card, .scroll')].some(e => e.scrollWidth > e.clientWidth + 1)"
    )
    page.emulate_media(media="null")
    page.set_viewport_size(size)
    return on_screen and not clipped


def test_fractions_gauges_and_a_decks_name_are_read(visit, stud):
    page = visit(stud)
    page.select_option("#deck", label="3 in deck")
    for name, text in (("d_mm", "3/4"), ("h_sc_mm", '5½"'), ("slab_depth_mm", "6 1/4"), ("t_mm", "20 ga")):
        page.fill(f"#{name}", text)
    sizes = [float(linked(page)[name]) for name in ("d_mm", "h_sc_mm", "slab_depth_mm", "t_mm", "h_p_mm")]
    assert sizes == pytest.approx([INCH_MM * inches for inches in (0.75, 5.5, 6.25, 0.0358, 3)])
    assert "median of a push-out test" in page.inner_text("#answer")
    assert fits(page)
    page.fill("#f_c_mpa", "C35/45")
    assert (linked(page)["f_c_mpa"], linked(page)["f_c_basis"]) == ("35", "specified")
    page.fill("#f_c_mpa", "30/37")
    assert settled(page).inner_text("#f_c_mpa-fault") == "is not a number"


def numbers(page, selector):
    return [float(text) for text in re.findall(r"\d+\.?\d*", page.inner_text(selector))]


def test_the_reduction_stands_beside_the_rules_and_the_slip_capacity_has_an_interval(visit, predictor, stud):
    page = visit(stud)
    expected = predictor.predict(Connection(**stud))
    rules = apply_rules([stud]).iloc[0]
    factors = [expected.pred_reduction, 1994, rules.k_t, rules.beta * rules.k_t]
    assert numbers(page, "#reduction") == pytest.approx(factors, abs=0.006)
    slips = [expected.pred_s_u90_mm, 90, expected.pred_s_u90_lo_mm, min(expected.pred_s_u90_hi_mm, 15)]
    assert numbers(page, "#capacity") == pytest.approx(slips, rel=0.05)
    along = visit(stud | {"ribs": "along"}).inner_text("#reduction")
    assert "kl" in along and "β" not in along
    assert visit({"slab": "solid", "d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30}).inner_text("#reduction") == ""


@pytest.mark.parametrize(
    ("changes", "evidence"), [({}, "tests"), ({"n_r": 3}, "FE analyses only"), ({"f_c_mpa": 190}, "none")]
)
def test_the_evidence_is_said_in_words(visit, stud, changes, evidence):
    page = visit(stud | changes)
    assert page.inner_text("#evidence").startswith(f"Evidence: {evidence}.")
    assert choose(page, "Design value").inner_text("#design-evidence").startswith(f"Evidence: {evidence}.")


def test_what_a_model_of_format_1_does_not_give_is_left_out(site, stud):
    page = site[1]
    with serving("--model", str(Path(__file__).parents[2] / "fixtures/formats/model-1")) as server:
        page.goto(f"{server.url}/?{urlencode(stud)}")
        assert "interval" in settled(page).inner_text("#capacity")
        assert "EN 1994" in page.inner_text("#reduction") and "model" not in page.inner_text("#reduction")
        choose(page, "Compare").click("#add")
        compared = settled(page).inner_text("#compared")
        assert "Evidence" in compared and "Reduction" not in compared
        page.goto(f"{server.url}/?{urlencode(stud | {'n_r': 3})}")
        assert settled(page).get_attribute("#n_r", "aria-invalid") == "true"
        assert page.locator("#across .steel").count() == 3
        page.goto("about:blank")


def test_the_new_inputs_are_drawn(visit, stud):
    page = visit(stud | {"b_0_mm": 220, "ribs": "along", "n_r": 3, "concrete_type": "lightweight"})
    assert page.locator("#across .steel").count() == 3
    assert page.locator("#across .light").count() == 1
    assert page.get_attribute("#drawings", "inert") is None


@pytest.mark.parametrize("width", [1280, 360])
def test_a_design_value_and_its_sheet(visit, stud, width):
    page = choose(visit(stud, width), "Design value")
    page.fill("#id", "<i>S1</i>")
    expected = design_values([stud]).iloc[0]
    assert expected.ec4_rd_kn == number(page, "#ec4-rd")
    assert expected.pred_q_rd_kn == number(page, "#q-rd")
    assert fits(page)
    page.goto(page.evaluate("document.getElementById('sheet').href"))
    assert page.inner_text("h1") == "<i>S1</i>"
    assert fits(page)
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) == 1


@pytest.mark.parametrize("width", [1280, 360])
def test_the_best_layouts_and_their_comparison(visit, stud, width):
    page = choose(visit(stud, width), "Best layout")
    expected = rank_layouts([stud])
    listed = page.locator("#layouts td:nth-child(3)").all_inner_texts()
    assert list(map(float, listed)) == pytest.approx(expected["per_rib_kn"].tolist(), rel=0.005)
    assert fits(page)
    page.locator("#layouts button >> text=Compare").first.click()
    for name in ("<i>b</i>", "c", "d"):
        settled(page).fill("#id", name)
        settled(page).click("#add")
    page = visit(linked(page), width)
    assert page.locator("#curves .series").count() == 4
    assert page.is_disabled("#add")
    assert expected["pred_q_m_kn"][0] == number(page, "#compared tbody tr:first-child td >> nth=0")
    assert "B: <i>b</i>" in page.inner_text("#compared")
    assert fits(page)
    page.click("text=Remove B")
    assert settled(page).locator("#curves .series").count() == 3


@pytest.mark.parametrize("width", [1280, 360])
def test_a_beam(visit, stud, width):
    page = choose(visit(stud, width), "Beam")
    page.fill("#pitch_mm", "300")
    words = ("slab", "section", "steel_grade", "propped")
    given = {
        name: value if name in words else float(value)
        for name, value in linked(page).items()
        if name != "task"
    }
    assert "studs" not in given
    expected = analyse_beam(given).result
    assert expected.m_rd_knm == number(page, "#m-rd")
    assert expected.deflection_mm == number(page, "#deflection")
    assert page.inner_text("#verdict").lower() == expected.verdict
    assert page.inner_text("#studs-needed") == str(expected.studs_needed)
    assert page.locator("#slips .series, #path .line").count() == 3
    assert page.locator("#beam-drawing-0 .steel").count() == 30 + 2  # the rows and the supports
    assert not re.search(r"_mm|_mpa|_\{", page.inner_text("#answer"))
    assert fits(page)
    page.fill("#live_kn_per_m2", "60")
    assert (settled(page).inner_text("#verdict"), page.inner_text("#studs-needed")) == ("Fail", "None")
    page.fill("#pitch_mm", "120")
    assert "cannot repeat every 120 mm" in settled(page).inner_text("#pitch_mm-fault")
    assert page.get_attribute("#answer", "inert") is not None
    page = visit(
        given | {"task": "beam", "project": "<i>Mill", "research": "no", "code": "aisc22", "units": "us"},
        width,
    )
    assert "kip·ft" in page.inner_text("#checks")
    page.goto(page.evaluate("document.getElementById('beam-sheet').href"))
    assert "<i>Mill" in page.inner_text(".block")
    assert page.locator(".research").count() == 0
    assert fits(page)


def test_a_link_to_a_beam_by_its_plates_still_opens(visit):
    beam = pd.read_csv(FIXTURES / "releases" / "beams.csv").iloc[0].dropna()
    assert number(visit({"task": "beam", **beam}), "#m-rd") == 863


def test_the_beam_tab_takes_a_floors_schedule_and_opens_one_of_its_beams(visit):
    page = visit({"task": "beam"})
    page.evaluate(DROP, (FIXTURES / "schedules" / "uk_beams.csv").read_text())
    page.wait_for_selector("#table-results[aria-busy=false]")
    assert "t_mm: is required" in page.inner_text("#table-error")
    page.fill("#constants", "t_mm=0.9")
    page.keyboard.press("Tab")
    page.wait_for_selector("#preview >> text=SB2")
    assert page.locator("#preview .bad").count() == 2
    with page.expect_download() as download:
        page.click("#downloads [value=html]")
    assert "<h1>SB2</h1>" in download.value.path().read_text(encoding="utf-8")
    page.locator("#preview button").last.click()
    assert (settled(page).input_value("#section"), page.inner_text("#studs-needed")) == (
        "406x140x46 UKB",
        "32",
    )
    page.evaluate(DROP, (FIXTURES / "schedules" / "beam_remarks.csv").read_text())
    page.fill("#constants", "")
    page.keyboard.press("Tab")
    page.wait_for_selector("#preview >> text=not covered: a cantilever")
    assert page.locator("#preview button").count() == 1


DROP = """text => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], "studs.csv"));
  dispatchEvent(new DragEvent("drop", { dataTransfer }));
}"""


@pytest.mark.parametrize("width", [1280, 360])
def test_a_dropped_spreadsheet(visit, predictor, width):
    page = visit({}, width)
    page.evaluate(DROP, "id,d_mm,h_sc_mm,f_c_mpa,<i>Zug</i>\n<i>a</i>,19,100,30,600\nb,19,x,30,600\n")
    page.wait_for_selector("#table-results[aria-busy=false]")
    assert "row 2, column h_sc_mm" in page.inner_text("#table-error")
    page.check("#skip")
    page.get_by_label("<i>Zug</i>", exact=True).select_option("f_u_mpa")
    page.wait_for_selector("#unread", state="hidden")
    assert "<i>a</i>" in page.inner_text("#preview")
    assert page.locator("i").count() == 0
    assert fits(page)
    with page.expect_download() as download:
        page.click("text=Download xlsx")
    saved = pd.read_excel(download.value.path(), engine="openpyxl")
    expected = predictor.predict(Connection(d_mm=19, h_sc_mm=100, f_c_mpa=30, f_u_mpa=600))
    assert saved["pred_q_m_kn"][0] == pytest.approx(expected.pred_q_m_kn)
    assert "invalid, skipped" in saved["notes"][1]


def test_the_model_card_is_a_page(visit, predictor):
    page = visit({}, 360)
    page.click("text=model card")
    assert predictor.version in page.inner_text("article h1")
    assert page.locator("article table").count() > 1
    assert fits(page)
