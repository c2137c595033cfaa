"""Workbooks in the layout that the public ones are said to have. Every test in them is made up."""

import math
import re
import zipfile

import numpy as np
from openpyxl import Workbook

SOLID = {
    "solid_normal": {"G": "fcm (MPa)", "M": "Ecm (MPa)", "N": "fum (MPa)", "O": "dm (mm)", "S": "hm (mm)"},
    "solid_lightweight": {
        "G": "fcm (MPa)",
        "L": "Density (kg/m³)",
        "M": "Ecm (MPa)",
        "O": "fum (MPa)",
        "P": "dm (mm)",
        "T": "hm (mm)",
    },
}
DECK = {
    "F": "nr",
    "G": "Deck type",
    "H": "t (mm)",
    "I": "btop (mm)",
    "J": "bbot (mm)",
    "K": "hpn (mm)",
    "L": "hpg (mm)",
    "M": "sy (mm)",
    "N": "sx (mm)",
    "O": "et (mm)",
    "P": "Welding",
    "Q": "Nnorm (%)",
    "Z": "fcm (MPa)",
    "AF": "Ecm (MPa)",
    "AG": "fum (MPa)",
    "AI": "dm (mm)",
    "AM": "hscm (mm)",
}
NAMES = {"B": "Specimen", "C": "Author", "D": "Reference", "E": "Pem (kN)"}
NOTES = {
    "[1]": "Maker A, Upton B. Made-up push tests. Journal of Examples 1984;12:2001-2010.",
    "[2]": "Other C. More made-up tests. 1999.",
}
STUD = {"Author": "Maker and Upton", "Reference": "[1]", "fcm": 30, "fum": 450, "dm": 19, "Pem": 80}
IN_SOLID = STUD | {"hm": 100, "Density": 1700, "Pem": 110}
IN_DECK = STUD | {
    **{"nr": 1, "Deck type": "Trapezoidal", "t": 0.9, "btop": 180, "bbot": 120, "hpn": 60, "hpg": 75},
    **{"sy": 0, "sx": 0, "et": 90, "Welding": "Through-deck", "Nnorm": 0, "hscm": 100, "Ecm": 30_500},
}


def authors_kn(row):
    """The authors' equation in their own symbols."""
    spacing = (
        (1 + 0.07 * row["sx"] / row["dm"]) * (1.42 + 0.03 * row["sy"] / row["dm"]) if row["nr"] == 2 else 1
    )
    shape = (row["et"] / row["hpn"]) ** 0.31 * (row["bbot"] / row["btop"]) ** 0.38
    sizes = (row["hscm"] / row["dm"]) ** 0.51 * (row["t"] / row["hpn"]) ** 0.3
    shank = math.pi / 4 * row["dm"] ** 2 * row["fcm"] ** 0.1 * row["fum"] ** 0.9
    return 1.17e-3 * shank * shape * sizes * spacing / row["nr"]


def solid_rows(count):
    """Loads over the range that is published for normal weight."""
    return [
        IN_SOLID | {"Pem": load, "dm": 19 if load < 160 else 25} for load in np.linspace(61.83, 318.9, count)
    ]


def deck_rows():
    """464 tests that have the published counts, range and statistics. The first 26 lack f_cm."""
    layouts = [
        {},
        {"et": 130},
        {"et": 50},
        {"nr": 2, "sy": 100},
        {"nr": 2, "sx": 70, "sy": 80, "et": 55},
        {"nr": 2, "sx": 70, "et": 55, "Nnorm": 10},
        {
            "Deck type": "Re-entrant",
            "btop": 112,
            "bbot": 138,
            "hpn": 51,
            "et": 56,
            "Welding": "Through-holes",
        },
    ]
    rows = [IN_DECK | layouts[place % 7] | {"fcm": 28 + place % 5} for place in range(452)]
    spread = np.linspace(-1, 1, 450)
    ratios = [0.52, 1.66, *(1.007 + 0.163 * spread / spread.std())]
    rows[0], rows[1] = rows[0] | {"et": 130}, rows[1] | {"et": 50}
    rows = [row | {"Pem": ratio * authors_kn(row)} for row, ratio in zip(rows, ratios, strict=True)]
    rows += [IN_DECK | {"nr": 3, "sy": 80, "Pem": 35}] * 6 + [IN_DECK | {"Nnorm": 32, "Pem": 130}] * 6
    return [row | {"fcm": None} if place < 26 else row for place, row in enumerate(rows)]


def save(path, headers, rows, notes=NOTES, edit=None):
    """Each row's cells are keyed by their header without its unit. ``edit`` may change the sheet."""
    book = Workbook()
    sheet = book.active
    sheet.title = "Database"
    sheet["A1"] = "Made-up tests"
    for letter, header in (NAMES | headers).items():
        sheet[f"{letter}6"] = header
        for number, row in enumerate(rows, 7):
            sheet[f"{letter}{number}"] = ({"Specimen": f"T{number}"} | row).get(header.split(" (")[0])
    for note in notes.items():
        (book["Notes"] if "Notes" in book else book.create_sheet("Notes")).append(note)
    if edit:
        edit(sheet)
    book.save(path)
    return path


def with_saved_result(path, formula, result):
    """Store a formula's result, as a spreadsheet does and openpyxl does not."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            written = f"<f>{formula}</f>".encode()
            saved = written + f"<v>{result}</v>".encode()
            archive.writestr(name, re.sub(re.escape(written) + rb"<v ?(/>|></v>)", saved, content))


def zipped(workbook):
    path = workbook.with_suffix(".zip")
    with zipfile.ZipFile(path, "w") as archive:
        archive.write(workbook, f"Database/{workbook.name}")
        archive.writestr(f"__MACOSX/._{workbook.name}", "")
    return path
