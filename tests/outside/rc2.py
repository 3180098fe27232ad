"""Solves a WCNF file with PySAT's RC2, and prints the cost and the true variables as JSON."""

import json
import sys

from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

formula = WCNF(from_file=sys.argv[1])
# The stratified solver, which is much the faster on tiers, needs more than one weight.
solver = RC2Stratified(formula) if len(set(formula.wght)) > 1 else RC2(formula)
model = solver.compute()
print(
    json.dumps(
        {"cost": solver.cost, "true": [v for v in model if v > 0]},
        separators=(",", ":"),
    )
)
