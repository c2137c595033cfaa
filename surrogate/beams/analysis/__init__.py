"""The nonlinear analysis of a beam whose studs follow a load-slip curve. N, mm and MPa throughout."""
