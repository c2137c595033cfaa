"""Schedules as engineers type them. All are made up."""

from pathlib import Path

import pytest

from surrogate.errors import InputError
from surrogate.inputs.batch import to_design
from surrogate.rules import apply_rules
from surrogate.tables import InputWarning, read_table, read_tests
from surrogate.tables.formats.encoding import code_page

pytestmark = pytest.mark.filterwarnings("error::surrogate.tables.InputWarning")
warnings_expected = pytest.mark.usefixtures("warnings_expected")

SCHEDULES = Path(__file__).parents[2] / "fixtures" / "schedules"
KSI = 6.894757
PCF = 16.018463
DECK = "d;hsc;fc;hp;b0;{}\n19;100;30;60;150;{}"


def assert_reads(table, **expected):
    design = to_design(table)
    for name, values in expected.items():
        assert getattr(design, name).tolist() == pytest.approx(values, rel=1e-5), name


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("deck_as_solid", {"h_p_mm": [80], "b_0_mm": [135], "t_mm": [1.2], "n_r": [2]}),
        ("deck_as_solid_de", {"h_p_mm": [58], "b_0_mm": [81.5], "t_mm": [0.88], "n_r": [2], "holes": [1]}),
        ("lightweight_parallel", {"density_kg_m3": [2400, 1800, 2400], "ribs_along": [0, 0, 1]}),
        ("count_and_holes_ignored", {"n_r": [1, 2, 3], "holes": [0, 1, 0]}),
        ("stud_column_diameter", {"d_mm": [19.05], "h_sc_mm": [114.3]}),
        (
            "us_schedule",
            {
                "d_mm": [19.05] * 3,
                "h_p_mm": [50.8] * 3,
                "lightweight": [0, 1, 0],
                "density_kg_m3": [145 * PCF, 110 * PCF, 145 * PCF],
                "ribs_along": [0, 0, 1],
            },
        ),
    ],
)
def test_read_as_typed(name, expected):
    assert_reads(read_table(SCHEDULES / f"{name}.csv"), **expected)


@pytest.mark.parametrize("name", ["lightweight_parallel", "us_schedule", "count_and_holes_ignored"])
def test_three_kinds_of_connection_get_three_answers(name):
    assert apply_rules(read_table(SCHEDULES / f"{name}.csv"))["ec4_kn"].round(1).nunique() == 3


def test_ribs_along_take_k_l():
    rules = apply_rules(read_table(SCHEDULES / "ribs_along.csv"), "design")
    assert rules["ec4_kn"][0] == pytest.approx(48.5, abs=0.05)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("deck_as_solid_us", "'3VLI' is not in the deck catalogue.*give its h_p_mm, b_0_mm,"),
        ("grade_number", "may be a cube or a cylinder class"),
    ],
)
def test_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        read_table(SCHEDULES / f"{name}.csv")


def test_the_length_after_welding_counts_before_other_heights(saved):
    with pytest.warns(InputWarning, match="not from 'Stud height'"):
        assert_reads(read_table(saved("d,Stud height,LAW,fc\n19,100,95,30")), h_sc_mm=[95])
    with pytest.warns(InputWarning, match=r"'h \(mm\)' is not used"):
        assert_reads(read_table(SCHEDULES / "h_is_slab_depth.csv"), h_sc_mm=[95])


@pytest.mark.parametrize(("ours", "q_m_kn"), [("total_load", 70), ("q_m_kn", 140)])
def test_a_load_beside_a_stud_count_is_asked_about(ours, q_m_kn):
    path = SCHEDULES / "total_load.csv"
    with pytest.raises(InputError, match=rf"--map 'Failure load \(kN\)={ours}'"):
        read_tests(path)
    assert read_tests(path, columns={"Failure load (kN)": ours})["q_m_kn"][0] == q_m_kn


def test_a_load_that_can_be_only_one_of_the_two(saved):
    table = "d,hsc,fc,No. of studs,Pu\n19,100,30,8,{}"
    assert read_tests(saved(table.format(100)))["q_m_kn"][0] == 100
    with pytest.warns(InputWarning, match="taken as a total"):
        assert read_tests(saved(table.format(800)))["q_m_kn"][0] == 100
    with pytest.raises(InputError, match="how many share it"):
        read_tests(saved("d,hsc,fc,Total load (kN)\n19,100,30,140"))


def test_chinese_is_not_taken_for_korean():
    with pytest.warns(InputWarning) as caught:
        table = read_table(SCHEDULES / "gbk_read_as_korean.csv", constants={"t_mm": 1})
    assert "gb18030" in str(caught[0].message)
    assert_reads(table, h_sc_mm=[120], h_p_mm=[76], b_0_mm=[150], n_r=[2])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("编号,d,h", "gb18030"),
        *((label, "gb18030") for label in ("梁1", "次梁", "二层", "北京", "办公楼", "裙楼（东）")),
        *((label, "cp949") for label in ("지붕", "비고", "김민수", "첫째 둘째")),
        *((label, "cp1252") for label in ("LIGAÇÕES", "Größe", "Ø19×100", "±½")),
        ("张三,李四,北京项目二层", "gb18030"),
        ("번호,직경,높이,콘크리트 강도,비고", "cp949"),
        ("番号,直径,高さ,コンクリート強度", "cp932"),
        ("Образец,диаметр,высота", "cp1251"),
    ],
)
def test_code_pages(text, encoding):
    assert code_page(text.encode(encoding)) == encoding


@warnings_expected
@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "COMPOSITE BEAM SCHEDULE\n"
            "Mark\tSize\tNo. of Studs\tStud Size\tDeck\tDeck Dir.\tConc.\tStuds/Rib\n"
            'B-1\tW18x35\t24\t3/4" dia. x 4-1/2" long\t2" deck, 18 GA\tPerp.\t3500 psi LW\t2 per rib\n'
            "G-1\tW24x55\t60\t3/4 x 5\t3 in deck 20ga\tParallel\t4000 psi NW\t1",
            {
                "h_sc_mm": [114.3, 127],
                "h_p_mm": [50.8, 76.2],
                "t_mm": [0.0474 * 25.4, 0.0358 * 25.4],
                "f_cm_mpa": [3.5 * KSI, 4 * KSI],
                "lightweight": [1, 0],
                "ribs_along": [0, 1],
                "n_r": [2, 1],
            },
        ),
        (
            "Beam ID,Stud Dia.,Length After Weld,f′c (psi),Unit Wt.,Rib Ht. (in),Avg. Rib Width (in),Deck Gage\n"
            'B1,3/4,4 1/2,"4,000",145,3,6,22\nB2,5/8,5,"3,000",115,3,6,16',
            {
                "d_mm": [19.05, 15.875],
                "h_sc_mm": [114.3, 127],
                "f_cm_mpa": [4 * KSI, 3 * KSI],
                "density_kg_m3": [145 * PCF, 115 * PCF],
                "t_mm": [0.0295 * 25.4, 0.0598 * 25.4],
            },
        ),
        (
            "Beam ref,Shear studs,Concrete grade,Decking,Gauge,No. of studs per trough,Deck span,Thru deck welded\n"
            "SB1,19 dia x 100 LAW,C30/37,Multideck 60-V2,1.2,single,transverse,Yes\n"
            "PB1,19mm x 95mm,LC30/33,multideck 60 v2,0.9,pairs,parallel,No",
            {
                "h_sc_mm": [100, 95],
                "f_cm_mpa": [38, 38],
                "lightweight": [0, 1],
                "t_mm": [1.2, 0.9],
                "n_r": [1, 2],
                "ribs_along": [0, 1],
                "holes": [0, 1],
            },
        ),
        (
            "Pos.;Kopfbolzen;Betongüte;Rohdichte [kg/dm³];Profilhoehe hp [mm];mittlere Rippenbreite b0 [mm];"
            "Blechdicke t [mm];Rippenrichtung;Lochung\n"
            "1;SD 19x125;C30/37;2,4;58;81,5;0,88;quer;durchgeschweißt\n"
            "2;KB Ø22x125;LC35/38;1,8;58;110;1,00;längs;vorgelocht",
            {"d_mm": [19, 22], "density_kg_m3": [2400, 1800], "ribs_along": [0, 1], "holes": [0, 1]},
        ),
        (
            "Nr.;Profil;Dübeldurchmesser d [mm];Dübelhöhe [mm];Beton;Plattendicke [cm]\n"
            "1;HEB 300;22;125;C35/45;20\n2;IPE 300;19;100;C25/30;16",
            {"n_r": [1, 1], "slab": [0, 0], "slab_depth_mm": [200, 160]},
        ),
        (
            "序号,栓钉直径d/mm,栓钉高度（mm）,fcu/MPa,压型钢板型号,波高（mm）,平均肋宽（mm）,板厚（mm）,板肋方向\n"
            "1,19,120,40,YX75-200-600,75,100,1.0,平行",
            {"h_sc_mm": [120], "f_cm_mpa": [32], "h_p_mm": [75], "t_mm": [1], "ribs_along": [1]},
        ),
    ],
    ids=["US", "US without units", "UK", "German deck", "German solid", "Chinese"],
)
def test_whole_schedules(saved, content, expected):
    assert_reads(read_table(saved(content)), **expected)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (DECK.format("t (in)", "20 ga"), {"t_mm": [0.90932]}),
        (DECK.format("t;Deck", "1;Parallel"), {"ribs_along": [1]}),
        (DECK.format("t;Deck", "1;dovetail"), {"slab": [2]}),
        (DECK.format("t;Studs", "1;2 per rib"), {"n_r": [2]}),
        (DECK.format("t;Concrete", "1;LW"), {"lightweight": [1], "f_cm_mpa": [30]}),
        (DECK.format("t;Concrete", "1;LC30/33"), {"lightweight": [1], "f_cm_mpa": [30]}),
        (DECK.format("t;Lightweight?", "1;Y"), {"lightweight": [1]}),
        (DECK.format("t;Density (kN/m3)", "1;18"), {"density_kg_m3": [1835.49]}),
        (DECK.format("t;Slab depth h", "1;150"), {"slab_depth_mm": [150]}),
        ("d,h,fc\n19,100,30", {"h_sc_mm": [100]}),
        ("d,hsc,Concrete strength fck (MPa)\n19,100,30", {"f_cm_mpa": [38]}),
        ("d,hsc,Concrete (MPa)\n19,100,30", {"f_cm_mpa": [30]}),
        ("d,hsc,Concrete grade,f_c_basis\n19,100,40,cube", {"f_cm_mpa": [40]}),
        ("d,hsc,fck,f_c_basis\n19,100,30,specified", {"f_cm_mpa": [38]}),
    ],
)
def test_settled_by_the_cells(saved, content, expected):
    assert_reads(read_table(saved(content)), **expected)


@warnings_expected
@pytest.mark.parametrize(
    ("content", "cause", "columns", "expected"),
    [
        ("d,hsc,Concrete\n19,100,30", "cube or a cylinder", {"Concrete": "fcm"}, {"f_cm_mpa": [30]}),
        ("d,hsc,混凝土\n19,100,C30", "cube or a cylinder", {"混凝土": "fck,cube"}, {"f_cm_mpa": [32]}),
        ("d,h,fc,L (mm)\n19,150,30,95", "slab's depth", {"L (mm)": "h_sc_mm"}, {"h_sc_mm": [95]}),
        ("d,h,fc,hp,b0,t\n19,150,30,60,150,1", "slab's depth", {"h": "h_sc_mm"}, {"h_sc_mm": [150]}),
        ("d,Stud length,fc\n19,5,30", "inches", {"Stud length": "studlength (in)"}, {"h_sc_mm": [127]}),
    ],
)
def test_the_map_that_a_refusal_prints_settles_it(saved, content, cause, columns, expected):
    with pytest.raises(InputError, match=cause) as refusal:
        read_table(saved(content))
    assert all(f"--map '{theirs}={ours}'" in str(refusal.value) for theirs, ours in columns.items())
    assert_reads(read_table(saved(content), columns=columns), **expected)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (DECK.format("Gauge", "21"), "gauge 21 is not one of"),
        ("d,hsc,fc,concrete_type\n19,100,LC30/33,NW", "contradicts"),
        ("d,hsc,fc,Deck orientation\n19,100,30,perpendicular", "no deck sizes"),
        ("d,hsc,fc,Floor,No. per trough\n19,100,30,Acme 60,2", "no deck sizes.*--map 'Floor=deck'"),
    ],
)
@warnings_expected
def test_contradictions(saved, content, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(content))


@pytest.mark.parametrize("header", ["f'c (ksi)", "f’c [ksi]", "fc (ksi)", "Concrete strength, f'c (ksi)"])
def test_f_c_prime_is_specified_in_design_and_the_mean_elsewhere(saved, header):
    path = saved(f"d (in);hsc (in);fu (ksi);wc (pcf);Pe (kip);{header}\n3/4;4;65;145;20;3")
    rules = apply_rules(read_table(path, specified=True), "characteristic")
    assert rules["aisc22_kn"][0] / 4.448222 == pytest.approx(21.0, abs=0.05)
    assert_reads(read_table(path), f_cm_mpa=[3 * KSI])
    assert_reads(read_tests(path, specified=True), f_cm_mpa=[3 * KSI])


def test_a_mean_stays_a_mean_in_design(saved):
    assert_reads(read_table(saved("d,hsc,fcm (ksi)\n19,100,4"), specified=True), f_cm_mpa=[4 * KSI])
    with pytest.warns(InputWarning, match="f_c_ksi is taken as a mean"):
        assert_reads(read_table(saved("d,hsc,f_c_ksi\n19,100,4"), specified=True), f_cm_mpa=[4 * KSI])
