"""Every input of a connection, declared once.

The checks, the table reader, the commands' options, the HTTP schema, the page's form, study variables,
campaign columns and the manual's table all follow from these. See docs/architecture.md.
"""

from typing import Annotated, Literal

from pydantic import BaseModel

from surrogate.inputs.declaration import Aliases, Input, Word, declared_in


class Fields(BaseModel):
    """The inputs as they were given. ``Connection`` adds the checks and the defaults."""

    slab: Annotated[
        Literal["solid", "trapezoidal", "reentrant"] | None,
        Input(
            help="Slab type",
            example="trapezoidal",
            label="Type",
            group="Slab and deck",
            words={
                "solid": Word("Solid slab", "solidslab flat flatslab vollplatte massivplatte 实心板"),
                "trapezoidal": Word(
                    "Trapezoidal", "trapezoid trapezium trap opentrough trapezoidaldeck trapez 开口型"
                ),
                "reentrant": Word(
                    "Re-entrant",
                    "dovetail dovetailed reentrantdeck hinterschnitten schwalbenschwanz 缩口型 闭口型",
                ),
            },
            when_empty="solid without h_p_mm, else trapezoidal",
            note="slab (from h_p_mm)",
            aliases=Aliases("slabtype decktype deckshape"),
        ).field(),
    ] = None
    d_mm: Annotated[
        float,
        Input(
            help="Shank diameter, mm",
            example=19,
            label="Diameter d",
            group="Stud",
            limits=(6, 40),
            aliases=Aliases(
                "ds dsc dia diam diameter studdiameter studdia shankdiameter "
                "studd studø durchmesser dübeldurchmesser bolzendurchmesser "
                "schaftdurchmesser kopfbolzendurchmesser dübelø 直径 栓钉直径 焊钉直径",
                measured="dm",
                vague="d ø φ",
            ),
        ).field(),
    ]
    h_sc_mm: Annotated[
        float,
        Input(
            help="Stud height after welding, mm",
            example=100,
            label="Height h_{sc}",
            group="Stud",
            limits=(20, 500),
            aliases=Aliases(
                "hs studheight dübelhöhe bolzenhöhe 栓钉高度 焊钉高度",
                measured="hscm hm heightafterwelding studheightafterwelding lengthafterwelding law studlaw "
                "studlengthafterwelding asweldedheight asweldedlength weldedheight weldedlength "
                "installedheight installedlength längenachdemschweissen 焊后高度 焊后长度",
                vague="h height studlength dübellänge bolzenlänge 栓钉长度 焊钉长度",
            ),
        ).field(),
    ]
    f_c_mpa: Annotated[
        float,
        Input(
            help="Concrete strength, MPa: the mean, unless f_c_basis is specified",
            example=30,
            label="Strength f_{c}",
            group="Concrete",
            limits=(10, 200),
            aliases=Aliases(
                "fcyl fccyl fccylinder cylinderstrength concretestrength fcu fcum fcube fccube "
                "fcmcube cubestrength fck fckcyl fckcube fcuk fpc fprimec concreteclass concretegrade "
                "strengthclass",
                measured="fcm fcmcyl",
                vague="concrete grade class slabmaterial concretestrengthclass compressivestrength "
                "concretecompressivestrength specifiedstrength "
                "specifiedconcretestrength beton betongüte betonklasse "
                "festigkeitsklasse betonfestigkeitsklasse betonfestigkeit "
                "betondruckfestigkeit würfeldruckfestigkeit 混凝土 混凝土强度 混凝土等级 "
                "混凝土强度等级 强度等级 立方体抗压强度",
            ),
            quantity="f_cm_mpa",
        ).field(),
    ]
    f_c_basis: Annotated[
        Literal["cylinder", "cube", "cube100", "specified"] | None,
        Input(
            help="What f_c_mpa is: a mean on cylinders, on 150 mm cubes (x 0.8) or on 100 mm cubes (x 0.75), "
            "or the specified f'c or f_ck (+ 8 MPa)",
            example="cylinder",
            label="Given as",
            group="Concrete",
            words={
                "cylinder": Word("Cylinder mean", "cyl cylinders"),
                "cube": Word("Cube 150 mean", "cubes cube150 150mmcube"),
                "cube100": Word("Cube 100 mean", "100mmcube"),
                "specified": Word("Specified", "characteristic fck"),
            },
            default="cylinder",
            aliases=Aliases("strengthbasis"),
            quantity="f_cm_mpa",
        ).field(),
    ] = None
    concrete_type: Annotated[
        Literal["normal", "lightweight"] | None,
        Input(
            help="Normal-weight or lightweight concrete",
            example="normal",
            label="Weight",
            group="Concrete",
            words={
                "normal": Word(
                    "Normal",
                    "normalweight nw nwc nwt normalwt normalconcrete "
                    "normalweightconcrete normalbeton 普通 普通混凝土",
                ),
                "lightweight": Word(
                    "Lightweight",
                    "light lw lwc lwac lwt ltwt lightwt slw sandlightweight "
                    "alllightweight lytag lightweightconcrete leichtbeton 轻骨料 轻骨料混凝土 "
                    "轻集料混凝土 轻质混凝土",
                ),
            },
            default="normal",
            when_empty="lightweight if the density is below 2200, else normal",
            quiet=True,
            aliases=Aliases(
                "betonart 混凝土类型 混凝土种类",
                vague="lightweight lightweightconcrete lw lwc nwlw lwnw leichtbeton",
            ),
            quantity="lightweight",
        ).field(),
    ] = None
    density_kg_m3: Annotated[
        float | None,
        Input(
            help="Concrete density, kg/m³",
            example=2400,
            label="Density",
            group="Concrete",
            limits=(1200, 2800),
            when_empty="2400; 1800 if lightweight",
            note="density_kg_m3=2400",
            quiet=True,
            aliases=Aliases(
                "density concretedensity concreteunitweight rohdichte betonrohdichte 混凝土密度 混凝土容重",
                vague="wc unitweight concreteweight drydensity ρ rho dichte wichte 密度 容重",
            ),
        ).field(),
    ] = None
    f_u_mpa: Annotated[
        float | None,
        Input(
            help="Stud tensile strength, MPa",
            example=500,
            label="Strength f_{u}",
            group="Stud",
            limits=(250, 1200),
            when_empty="500, or f_y / 0.95 if that is more",
            note="f_u_mpa=max(500; f_y/0.95)",
            aliases=Aliases(
                "fut fus fusc studfu tensilestrength studtensilestrength zugfestigkeit 栓钉抗拉强度",
                measured="fum",
            ),
        ).field(),
    ] = None
    f_y_mpa: Annotated[
        float | None,
        Input(
            help="Stud yield strength, MPa",
            example=425,
            label="Stud yield f_{y}",
            group="More",
            limits=(180, 1200),
            when_empty="0.85 f_u",
            note="f_y_mpa=0.85 f_u",
            aliases=Aliases("studfy studyieldstrength", measured="fym"),
        ).field(),
    ] = None
    h_p_mm: Annotated[
        float | None,
        Input(
            help="Deck height, mm",
            example=60,
            label="Deck height h_{p}",
            group="Slab and deck",
            scope="deck",
            limits=(15, 250),
            when_empty="required for a deck",
            zero_is_empty=True,
            aliases=Aliases(
                "hr hpn deckheight deckdepth ribheight ribdepth troughdepth "
                "deckribheight profilhöhe rippenhöhe blechhöhe 肋高 波高 板肋高度 "
                "压型钢板高度",
                measured="hpm",
                vague="profileheight profiledepth",
            ),
        ).field(),
    ] = None
    b_0_mm: Annotated[
        float | None,
        Input(
            help="Mean trough width (least, if re-entrant), mm",
            example=150,
            label="Trough width b_{0}",
            group="Slab and deck",
            scope="deck",
            limits=(25, 600),
            when_empty="required for a deck",
            zero_is_empty=True,
            aliases=Aliases(
                "bo wr troughwidth ribwidth meanribwidth meantroughwidth "
                "flutewidth meanflutewidth rippenbreite mittlererippenbreite 肋宽 "
                "平均肋宽 肋平均宽度 槽宽",
                measured="b0m",
            ),
        ).field(),
    ] = None
    t_mm: Annotated[
        float | None,
        Input(
            help="Sheet thickness, mm",
            example=0.9,
            label="Sheet t",
            group="Slab and deck",
            scope="deck",
            limits=(0.4, 4),
            when_empty="required for a deck",
            zero_is_empty=True,
            aliases=Aliases(
                "tp bmt basemetalthickness sheetthickness deckthickness blechdicke blechstärke 钢板厚度 压型钢板厚度",
                measured="tm",
                vague="t gauge deckgauge sheetgauge 板厚",
            ),
        ).field(),
    ] = None
    b_top_mm: Annotated[
        float | None,
        Input(
            help="Rib width at the top, mm",
            example=180,
            label="Rib top b_{top}",
            group="More",
            scope="deck",
            limits=(20, 700),
            when_empty="b_0 + min(0.5 h_p, 0.2 b_0), or 2 b_0 - b_bot; b_0 if re-entrant",
            note="b_top_mm (from b_0)",
            zero_is_empty=True,
            aliases=Aliases("ribwidthtop topribwidth ribtopwidth troughwidthtop toptroughwidth"),
        ).field(),
    ] = None
    b_bot_mm: Annotated[
        float | None,
        Input(
            help="Rib width at the bottom, mm",
            example=120,
            label="Rib bottom b_{bot}",
            group="More",
            scope="deck",
            limits=(15, 700),
            when_empty="2 b_0 - b_top; b_top + 0.5 h_p if re-entrant",
            note="b_bot_mm (from b_0)",
            zero_is_empty=True,
            aliases=Aliases(
                "bbottom ribwidthbottom ribwidthbot bottomribwidth ribbottomwidth troughwidthbottom "
                "bottomtroughwidth"
            ),
        ).field(),
    ] = None
    deck_f_y_mpa: Annotated[
        float | None,
        Input(
            help="Sheet yield strength, MPa",
            example=350,
            label="Sheet yield",
            group="More",
            scope="deck",
            limits=(150, 900),
            default=350,
            zero_is_empty=True,
            aliases=Aliases("fyp fydeck sheetfy deckyieldstrength", measured="fypm"),
        ).field(),
    ] = None
    ribs: Annotated[
        Literal["across", "along"] | None,
        Input(
            help="How the deck's ribs run to the beam; without effect in a solid slab",
            example="across",
            label="Ribs, to the beam",
            group="Slab and deck",
            scope="deck",
            words={
                "across": Word(
                    "Across",
                    "transverse perpendicular perp perpendiculartobeam "
                    "transversetobeam acrossbeam quer senkrecht querzumträger 垂直 "
                    "垂直于梁 横向",
                ),
                "along": Word(
                    "Along",
                    "parallel longitudinal para par paralleltobeam paralleltogirder "
                    "alongbeam längs parallelzumträger 平行 平行于梁 纵向",
                ),
            },
            default="across",
            quiet=True,
            aliases=Aliases(
                "ribdirection riborientation deckorientation deckdirection "
                "deckspandirection rippenrichtung 肋方向 板肋方向",
                vague="orientation direction spandirection deckspan spannrichtung 方向 铺板方向",
            ),
            quantity="ribs_along",
        ).field(),
    ] = None
    welding: Annotated[
        Literal["through_deck", "holes"] | None,
        Input(
            help="Welded through the sheet, or in holes",
            example="through_deck",
            label="Welded",
            group="Slab and deck",
            scope="deck",
            words={
                "through_deck": Word(
                    "Through deck",
                    "through throughsheet thrudeck throughdeckwelded "
                    "throughdeckwelding tdw thru weldedthrough weldedthroughdeck "
                    "durchgeschweisst ungelocht 穿透焊",
                ),
                "holes": Word(
                    "In holes",
                    "hole prepunched prepunchedholes precut precutholes predrilled "
                    "inholes shopwelded predrilledholes preholed vorgelocht gelocht 预开孔 预留孔",
                ),
            },
            default="through_deck",
            aliases=Aliases(
                "weldingmethod",
                vague="studwelding studswelded welded weld weldtype throughdeck "
                "throughdeckwelded throughdeckwelding prepunched holes lochung "
                "vorgelocht schweissung 焊接方式",
            ),
            quantity="holes",
        ).field(),
    ] = None
    n_r: Annotated[
        int | None,
        Input(
            help="Studs per rib or row, 1 to 3",
            example=1,
            label="Studs per rib or row",
            group="Stud",
            limits=(1, 3),
            default=1,
            aliases=Aliases(
                "studsperrib studspertrough studsperrow studsperflute studsperpan perpan "
                "studsinrib studsintrough perrib pertrough dübeljerippe "
                "dübelprorippe bolzenjerippe anzahljerippe 每肋栓钉数 每肋栓钉数量 每肋钉数 "
                "每槽栓钉数"
            ),
        ).field(),
    ] = None
    s_y_mm: Annotated[
        float | None,
        Input(
            help="Spacing across the beam between neighbours in a row, mm",
            example=100,
            label="Across the beam s_{y}",
            group="Stud",
            scope="row",
            limits=(0, 1000),
            when_empty="100; with ribs along, less if the trough holds no more",
            note="s_y_mm=100",
            aliases=Aliases("transversespacing querabstand 横向间距"),
        ).field(),
    ] = None
    position: Annotated[
        Literal["C", "F", "U", "staggered"] | None,
        Input(
            help="Central, favourable or unfavourable in the trough, or a staggered pair; not used with ribs along",
            example="F",
            label="Stud position",
            group="Slab and deck",
            scope="across",
            words={
                "C": Word("Central", "central centre center centred centered middle mid mittig 居中"),
                "F": Word("Favourable", "fr fav favourable favorable strong günstig 有利"),
                "U": Word("Unfavourable", "ur unfav unfavourable unfavorable weak ungünstig 不利"),
                "staggered": Word("Staggered", "stag stagger alternate alternating versetzt 交错"),
            },
            when_empty="from e_mm (C within b_0 / 10 of the middle), else C",
            note="position (from e_mm or C)",
            aliases=Aliases("studposition dübellage 栓钉位置", vague="pos lage"),
        ).field(),
    ] = None
    e_mm: Annotated[
        float | None,
        Input(
            help="Stud centre to mid-height of the web it bears towards, mm; large is favourable; "
            "not used with ribs along",
            example=112.5,
            label="Stud to web e",
            group="Slab and deck",
            scope="across",
            limits=(5, 600),
            when_empty="b_0 / 4 off the middle for F, U and staggered, or as far as fits",
            note="e_mm (from position)",
            zero_is_empty=True,
            aliases=Aliases("emidht et", vague="e"),
        ).field(),
    ] = None
    stiffener: Annotated[
        Literal["no", "yes"] | None,
        Input(
            help="A rib in the middle of the trough",
            example="no",
            label="Trough stiffener",
            group="Slab and deck",
            scope="deck",
            words={"no": Word("No"), "yes": Word("Yes")},
            default="no",
        ).field(),
    ] = None
    s_long_mm: Annotated[
        float | None,
        Input(
            help="Spacing along the beam, mm; not used with ribs across",
            example=250,
            label="Along the beam",
            group="Stud",
            scope="lengthwise",
            limits=(15, 10_000),
            when_empty="wide",
            note="s_long_mm=wide",
            aliases=Aliases("sx longitudinalspacing längsabstand 纵向间距"),
        ).field(),
    ] = None
    slab_depth_mm: Annotated[
        float | None,
        Input(
            help="Overall slab depth, mm",
            example=140,
            label="Slab depth",
            group="More",
            limits=(30, 1000),
            when_empty="h_sc + 30",
            note="slab_depth_mm=h_sc+30",
            aliases=Aliases(
                "slabthickness",
                vague="totalslabdepth overallslabdepth totalslabthickness "
                "totalslab overallslab slababovedeck slababoveribs slabdepthabovedeck concreteabovedeck "
                "concreteaboveribs concreteoverdeck overallslabthickness plattendicke deckendicke "
                "deckenstärke "
                "楼板厚度 楼板总厚",
            ),
        ).field(),
    ] = None
    slab_width_mm: Annotated[
        float | None,
        Input(
            help="Slab width, mm",
            example=1000,
            label="Slab width",
            group="More",
            limits=(100, 20_000),
            default=1000,
        ).field(),
    ] = None
    mesh_layers: Annotated[
        int | None,
        Input(
            help="Layers of reinforcing mesh, 0 to 2",
            example=1,
            label="Layers of mesh",
            group="More",
            limits=(0, 2),
            default=1,
        ).field(),
    ] = None
    normal_load_ratio: Annotated[
        float | None,
        Input(
            help="Load pressing the slab on the beam, over the shear",
            example=0,
            label="Normal load / shear",
            group="More",
            limits=(0, 0.5),
            default=0,
            when_empty="0 in a prediction; unknown in a test",
            aliases=Aliases(vague="normalload"),
        ).field(),
    ] = None
    uplift_restraint: Annotated[
        float | None,
        Input(
            help="How firmly the slab is kept from lifting off the beam: 0 is free, 1 is held down",
            example=0.5,
            label="Uplift restraint",
            group="More",
            limits=(0, 1),
            default=0.5,
            when_empty="unknown in a prediction; 0.5, a typical slab, in an analysis",
            quiet=True,
        ).field(),
    ] = None
    concrete_toughness: Annotated[
        float | None,
        Input(
            help="How much load the concrete carries across a crack: 0 is brittle, 1 is tough",
            example=0.5,
            label="Concrete toughness",
            group="More",
            limits=(0, 1),
            default=0.5,
            when_empty="unknown in a prediction; 0.5, a typical mix, in an analysis",
            quiet=True,
        ).field(),
    ] = None


INPUTS = declared_in(Fields)
INPUT_COLUMNS = tuple(INPUTS)
REQUIRED_COLUMNS = tuple(name for name, declared in INPUTS.items() if declared.required)
CHOICES = {name: tuple(declared.words) for name, declared in INPUTS.items() if declared.words}
LIMITS = {name: declared.limits for name, declared in INPUTS.items() if declared.limits}
COUNTS = tuple(name for name, declared in INPUTS.items() if declared.whole)
DECK_SIZES = tuple(name for name, declared in INPUTS.items() if declared.zero_is_empty)
YES_OR_NO = tuple(name for name, declared in INPUTS.items() if declared.is_yes_or_no)
