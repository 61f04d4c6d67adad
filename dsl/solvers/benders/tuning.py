"""The constants of the search. None of them changes what a result proves."""

import os


def _t(name, default):
    return float(os.environ.get("T_" + name, default))


# The start

# With fewer periods than this, a sample saves less than it costs.
FEWEST_TO_SAMPLE = 10
# The sample has this many times the root of the periods' count in each stage. A larger one starts
# nearer to the optimum, but each of its own iterations costs more.
SAMPLE, SMALLEST_SAMPLE = _t("SAMPLE", 0.8), 4
SAMPLE_GAP = 0.01
NEAR = _t("NEAR", 0)
SAMPLE_ITERATIONS = 40
# A relaxation is worth solving only as nearly as it resembles the full model.
COARSE_GAP = _t("CGAP", 2e-3)
# Of the gap, to leave the rest for whole numbers.
BEFORE_WHOLE_NUMBERS = 0.7

# The level

# Where the level lies, from the lower bound (0) to the centre's cost (1). Lower levels take longer
# steps, which raise the bound faster, but cost more pivots and less often find a better plan.
AIM = _t("AIM", 0.5)
# The saving that the first step from a good start looks for, as a share of the cost. It doubles
# after a step that saves what was foreseen, and shrinks after one that saves nothing.
FIRST_REACH = _t("REACH", 5e-3)
SHRINK = _t("SHRINK", 1.3)
GROW = _t("GROW", 2)
SHORTEST_STRIDE = 0.2
FAR = 0.3
SMALL, SETTLED = 0.1, 3
ACCURACY = _t("ACC", 2)
# The least saving looked for, as a share of the gap asked: to rule that out ends the search.
LEAST_REACH = _t("LEAST", 0.8)
# Of a column's natural size. A plant this small is set to 0 if the cuts allow, since a sliver costs
# the periods as many pivots as a whole plant.
SLIVER = _t("SLIVER", 0.02)
# The shares of the periods after which an iteration may end, once they show that the plan is no
# better than the centre. More batches stop sooner, but leave cores idle at the end of each.
BATCHES = (1 / 32, 0.125, 0.25, 0.5, 1.0) if _t("BATCH", 1) else (1.0,)
SMALLEST_BATCH = 4

# Prices for yearly limits

# A share with more terms than this is priced. Holding it to a budget makes each pivot dear.
DENSE = 8
# Until the gap is this small, budgets find the rough size of the prices.
PRICING_GAP = 0.5
# How far a price may move in a round, as a share of itself, and how that grows if it is not enough.
PRICE_STEP, PRICE_GROWTH = _t("PSTEP", 0.3), 2.0
LEAST_PRICE_STEP = 0.04
PRICE_ROUNDS = 6

# Giving up

SMALLEST_GAP = 1e-9  # what HiGHS's tolerances can tell
PATIENCE = 3  # iterations that teach nothing
LONG_PATIENCE = 300  # iterations in which the gap falls by less than a hundredth of itself
SLOW = 10  # iterations in which it falls by less than a tenth; then budgets take turns with prices

# The master

# Cuts that have been slack for so many solves leave a master that has more than so many. Fewer
# make it quicker, but a cut that is needed again costs an iteration.
IDLE_SOLVES, CROWDED = 12, 4000
NODES = 200  # of the search in whole numbers, until more are needed

# A period

RAYS = 20  # feasibility cuts from one solve; each costs another
STEEPEST = 1e8  # of a cut, against the largest cost; the master could not hold a steeper one
METHOD = _t("METHOD", 1)
SPREAD = int(_t("SPREAD", 5))
SCREEN_GAP = _t("SCREEN", 0.015)
STRIDE = _t("STRIDE", 0.3)
IDLE_TIER = int(_t("IDLE", 0))
BORROW = _t("BORROW", 0)
CORRECT = _t("CORRECT", 0)
