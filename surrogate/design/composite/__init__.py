"""The mechanics of a simply supported composite beam. N, mm and MPa throughout; no model and no table."""
