"""The emulator: a fast model of the FE solver, learnt from its runs.

The *teachers* are large models, boosted trees and ensembles of networks, that are fitted to the runs. They label a
much larger sample of connections, the *lesson*. The *students* are the two small networks that are trained on it
(distilled) and shipped. The *unknowns* are the two inputs that tests seldom report: uplift restraint and concrete
toughness.
"""
