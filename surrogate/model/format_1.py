"""The manifest's values that format 1 implies but does not store. Never change them: users have such folders."""

INPUTS: dict[str, tuple[str | int, ...] | None] = {
    "slab": ("solid", "trapezoidal", "reentrant"),
    "welding": ("through_deck", "holes"),
    "position": ("C", "F", "U", "staggered"),
    "stiffener": ("no", "yes"),
    "n_r": (1, 2),
    "mesh_layers": (0, 1, 2),
    **dict.fromkeys(("d_mm", "h_sc_mm", "f_c_mpa", "f_c_basis", "f_u_mpa", "f_y_mpa")),
    **dict.fromkeys(("h_p_mm", "b_0_mm", "t_mm", "b_top_mm", "b_bot_mm", "deck_f_y_mpa", "e_mm")),
    **dict.fromkeys(("s_y_mm", "s_long_mm", "slab_depth_mm", "slab_width_mm", "normal_load_ratio")),
    # It knows only normal-weight concrete, and takes that to be alike at any density.
    "density_kg_m3": None,
}
# The manifest's fields that its digest covers.
DIGESTED = {
    *("format_version", "seed", "solver_version", "solver_sha256", "data_sha256", "files_sha256"),
    *("training_domain", "untested", "multipliers"),
}
STRENGTHS = ("d", "f_c", "f_u", "f_y", "t", "deck_f_y")
GEOMETRY = (
    *("solid", "deck", "reentrant", "holes", "pair", "staggered", "stiffener", "offset", "stagger"),
    *("h_sc", "h_p", "b_0", "taper", "embedment", "close_pair", "close_row", "cover", "narrow_slab", "mesh"),
    *("normal_load", "normal_load_on_pair", "offset_with_stiffener"),
)
FEATURES = STRENGTHS + GEOMETRY
RANGES = (
    *(
        "d_mm",
        "h_sc_mm",
        "f_c_mpa (cylinder)",
        "f_u_mpa",
        "f_y_mpa/f_u_mpa",
        "h_sc_mm/d_mm",
        "h_p_mm",
        "b_0_mm",
    ),
    *("t_mm", "deck_f_y_mpa", "b_0_mm/d_mm", "b_top_mm/b_bot_mm", "e_mm/b_0_mm", "(h_sc_mm-h_p_mm)/d_mm"),
    *(
        "h_sc_mm-h_p_mm",
        "s_y_mm",
        "s_long_mm/d_mm",
        "slab_depth_mm/h_sc_mm",
        "slab_width_mm",
        "normal_load_ratio",
    ),
)
