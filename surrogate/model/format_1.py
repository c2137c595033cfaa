"""What a model folder of format 1 leaves unsaid. It is fixed for good: such folders are in users' hands."""

from surrogate.model.scope import KnownInputs

INPUTS: KnownInputs = {
    "slab": ("solid", "trapezoidal", "reentrant"),
    "welding": ("through_deck", "holes"),
    "position": ("C", "F", "U", "staggered"),
    "stiffener": ("no", "yes"),
    "n_r": (1, 2),
    "mesh_layers": (0, 1, 2),
    **dict.fromkeys(("d_mm", "h_sc_mm", "f_c_mpa", "f_c_basis", "f_u_mpa", "f_y_mpa")),
    **dict.fromkeys(("h_p_mm", "b_0_mm", "t_mm", "b_top_mm", "b_bot_mm", "deck_f_y_mpa", "e_mm")),
    **dict.fromkeys(("s_y_mm", "s_long_mm", "slab_depth_mm", "slab_width_mm", "normal_load_ratio")),
    # It knows only normal-weight concrete, and its tests cover the densities of that.
    "density_kg_m3": None,
}
