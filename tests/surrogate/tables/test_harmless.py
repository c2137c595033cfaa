"""An extra column refuses a table only if it speaks against the answer that the table has without it.

The columns are made up, after engineers' schedules and researchers' tables.
"""

import re
import shlex

import numpy as np
import pytest

from surrogate.errors import InputError
from surrogate.inputs.batch import to_design
from surrogate.tables import read_table
from surrogate.tables.formats.grid import collected_warnings

SOLID = ("d_mm;h_sc_mm;f_c_mpa", "19;100;35")
DECK = ("d_mm;h_sc_mm;f_c_mpa;h_p_mm;b_0_mm;t_mm", "19;100;35;60;150;0.9")

# A header, then each of the cells that it is tried with.
HARMLESS_IN_SOLID = """
Deck: A | 2 | D1 | BR-104 | Roof | Podium | Car park | 2nd | North | precast | 200 slab | Existing | 屋面
deck: Pier 3 | A
Deck ID: D1 | 104 | DK-01
Deck no: 2
Deck name: Roof
Deck type: RC slab
Deck width: 12
Deck width (m): 12
Deck level: 3
Deck thickness (mm): 250
Deck slab (mm): 250
Deck concrete: C40/50
Deck finish: broom
Deck overhang (mm): 900
Deck weight (kN/m2): 6.25
Parking deck: P2
Profile: 457x191 UB | 410UB54 | Plate girder | A
Profile height (mm): 400
Profilhöhe: 260
Blechdicke: 20
钢板厚度: 12
Gauge: 3 | LVDT 20
Gauge type: foil
Stud gauge (mm): 100
Ribs: no
Perfobond rib: yes
Location: Deck
Level: Deck
Grid: W2
Weld ID: W3
Transducer: TR50
Haunch: trapezoidal
Direction: longitudinal
No. of studs: 4 | 2
Result: #N/A
hc (mm);su (mm): 150;1.2
x;y;z: 100;50;1
PRd;VEd;UC: 81;73;0.9
Slump (mm);Tolerance (mm): 100;1
"""
HARMLESS_IN_DECK = """
Combination: LC25
Governing case: LC14
Approved: LW
Client: LW Construction
Project: Dovetail House
Shear plane: double
Girder type: twin
Casting direction: parallel
Span direction: N-S
Parallel tests: 3
Service holes: 2
Lw (mm): 200
Partitions: lightweight
Finish note: lightweight screed
Screed density (kg/m3): 1800
Coarse aggregate (kg/m3): 1150
rho: 1.2 | 0.8
rho_t: 1.5
γc: 1.5
Studs per specimen: 4
Number of studs: 4
Stud no: 2
n: 3
"""
AGAINST_SOLID = """
Deck: Yes | TBC | Metal | Type B | B22 | W3 | TR60 | 60 | Main 60 | Level 2 metal deck | Timber | Zork
Deck (in): 3
Deck ID: ComFlor 60
Deck thickness: 1
Deck finish: Galvanised
Deck grade: S350
Deck weight (kN/m2): 0.1
Rib spacing (mm): 300
Gauge: 20
Zone: CF60
Floor: Composite slab
Korkeus;Leveys;Paksuus: 60;150;0.9
"""
AGAINST_DECK = """
Fill: LW
Coarse aggregate: expanded clay
Bulk density (kg/m3): 1800
Remarks: lightweight roof slab | staggered
Holes in deck: yes
Beam orientation: parallel
Shear connectors: pairs
Total studs per rib: 2
n: 2
"""


def cases(in_solid, in_deck):
    return [
        pytest.param(slab, header, cell, id=f"{header}={cell}")
        for slab, listing in ((SOLID, in_solid), (DECK, in_deck))
        for header, cells in (line.split(": ") for line in listing.strip().splitlines())
        for cell in cells.split(" | ")
    ]


@pytest.fixture
def table(saved):
    def save(slab, header, *cells):
        lines = [f"{slab[0]};{header}", *(f"{slab[1]};{cell}" for cell in cells)]
        return saved("\n".join(lines).replace(";", ","))

    return save


@pytest.mark.parametrize(("slab", "header", "cell"), cases(HARMLESS_IN_SOLID, HARMLESS_IN_DECK))
def test_a_harmless_column_draws_a_warning_and_changes_nothing(table, slab, header, cell):
    alone = to_design(read_table(table(slab, "id", "1")))
    with collected_warnings() as warnings:
        design = to_design(read_table(table(slab, header, cell)))
    if header != "Direction":  # which is read, as that of ribs that the slab lacks
        assert np.array_equal(design[:-1], alone[:-1])
    assert header.split(";")[0] in "".join(warnings)


@pytest.mark.parametrize(("slab", "header", "cell"), cases(AGAINST_SOLID, AGAINST_DECK))
def test_a_column_that_speaks_against_the_answer_refuses_until_it_is_dismissed(table, slab, header, cell):
    path = table(slab, header, cell)
    with collected_warnings():
        with pytest.raises(InputError):
            read_table(path)
        assert len(read_table(path, columns={header.split(";")[-1]: ""})) == 1


@pytest.mark.parametrize("header", ["Deck", "Deck ID"])
def test_a_mark_warns_that_the_answer_may_be_too_high_and_is_refused_in_design(table, header):
    path = table(SOLID, header, "D1")
    with pytest.warns(match="on a profiled sheet, the resistance is too high"):
        read_table(path)
    for options in ({"specified": True}, {"decks": {"D2": {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 1}}}):
        with pytest.raises(InputError, match="D1"), collected_warnings():
            read_table(path, **options)


@pytest.mark.parametrize("other", ["", "-", "RC", "Solid", "ComFlor 60"])
def test_a_mark_beside_another_kind_of_slab_is_a_deck(table, other):
    with pytest.raises(InputError, match="'D1' is not in the deck catalogue"), collected_warnings():
        read_table(table(SOLID, "Deck", "D1", other))


@pytest.mark.parametrize(
    ("header", "cell"), [("Has deck", "yes"), ("Rib pitch (mm)", "300"), ("Floor", "Bondek"), ("Mix", "LW")]
)
def test_a_refusal_offers_only_maps_that_work(table, header, cell):
    path = table(SOLID, header, cell)
    with collected_warnings():
        with pytest.raises(InputError) as refusal:
            read_table(path)
        offers = re.findall("--map ('.*?')", str(refusal.value))
        assert offers
        for offer in offers:
            assert len(read_table(path, columns=dict([shlex.split(offer)[0].split("=")]))) == 1
