"""The constants of the search. None of them changes what a result proves."""

# The start

# With fewer periods than this, a sample saves less than it costs.
FEWEST_TO_SAMPLE = 10
# The sample has this many times the root of a stage's count of periods. A larger one starts nearer
# to the optimum, but each of its own iterations costs more.
SAMPLE, SMALLEST_SAMPLE = 0.8, 4
# A sample or a relaxation is worth solving only as nearly as it resembles the full model.
SAMPLE_GAP, SAMPLE_ITERATIONS = 0.01, 30
COARSE_GAP = 7e-3
BEFORE_WHOLE_NUMBERS = 0.7  # of the gap, to leave the rest for them

# The step

# Where the level lies, from the lower bound (0) to the centre's cost (1). A lower one looks for
# more, but its middle lies among plans of which the cuts know less.
AIM = 0.5
# Beyond this gap a step goes all the way to the middle, since the centre is not worth staying near.
FAR = 0.3
# The share of the way that a step goes. It grows while the cuts foresee the cost and shrinks when
# they do not. Longer steps raise the bound faster, but cost more pivots and less often save.
FIRST_STRIDE, SHORTEST_STRIDE = 0.3, 0.2
GROWTH, SHRINKAGE = 2.0, 1.3
WELL_FORESEEN = 0.3  # the share of a promised saving that may fail to come
# The most that the first step from a good start tries to save, as a share of the cost.
FIRST_REACH = 4e-3
# Of the gap asked. Once the centre seems this near the bound, its true cost is worked out.
NEAR_ENOUGH = 0.8
# A sliver of a plant costs the periods as many pivots as a whole one. So a column is held at its
# lower bound if it is under SMALL of the mean and the master has left it there for SETTLED solves,
# or if it is under SLIVER of its natural size. Larger values risk steps that the cuts rule out.
SMALL, SETTLED, SLIVER = 0.1, 3, 0.02
# The shares of the periods after which an iteration may end, once they show that the plan is no
# better than the centre. More batches stop sooner, but leave cores idle at the end of each.
BATCHES, SMALLEST_BATCH = (1 / 32, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1.0), 4
NEARLY_CLOSED = 2.0  # times the gap; the master is then solved after each batch, which may close it
MASTER_WORK = 10.0  # a coefficient of the master takes as long as so many rows of a period

# Partial steps

# A pass over the periods makes so many steps. More need fewer passes, but the master must be solved
# for each, and the cuts of the periods left out grow stale, so that the steps overshoot.
PARTS, PARTIAL_STRIDE = 4, 0.22
# No period is taken to be more than so many times as surprising as the mean. More solves the peak
# periods more often, and the others less.
WILDEST = 10.0
TOLERATED = 0.1  # of the gap, by which such a step may seem worse; its cost is only a guess
# Within this share of NEAR_ENOUGH, the centre is solved in all periods whatever its prices' doubt.
PRICES_ALONE = 0.4
PASSES_IN_HAND = 6  # before a time limit, for whole steps; fewer risk ending on an old plan

# Prices for yearly limits

# A share with more terms than this is priced. Holding it to a budget makes each pivot dear.
DENSE = 8
# Nothing is priced where periods are held to more other budgets than this, such as the levels of
# many stores. One more then adds few iterations, and the periods hardly respond to a price.
MANY_BUDGETS = 30
# Until the gap is this small, budgets find the rough size of the prices.
PRICING_GAP = 0.5
# How far a price moves, as a share of itself: at first, at the least, and at the most from one plan
# to the next. Long steps find the price sooner, but each costs the periods pivots.
PRICE_STEP, LEAST_PRICE_STEP, LONGEST_PRICE_STEP = 0.2, 0.04, 0.5
PRICE_GROWTH = 1.7  # of the step, while the price keeps its direction
# A plan is priced again if that might add more than this many times the gap to its cost, for at
# most so many rounds. Each round solves its periods once more.
ACCURACY, PRICE_ROUNDS = 1.5, 6
# A year sits a round out if its cost is in less doubt than this share of the mean year's. More
# makes rounds shorter, but leaves more doubt for the next.
LITTLE_DOUBT = 0.4

# A plan's price moves this share of the way to the dual of the steered master, which is noisy.
PULL = 0.7
# A future's gain is the share of itself by which its price moves, for each share of the limit by
# which its miss stands out. Too small a gain takes more passes; too large a one makes prices swing,
# which also costs pivots, so a gain may fall faster than it grows.
FIRST_GAIN, GAINS, GAIN_FALL = 5.0, (0.1, 20.0), 4.0
# A step pays up to this share of a limit's price to meet it. More holds the plan closer to the
# limit, but trusts the slopes of the shares further.
STEERING = 0.5
# It aims past a limit by so many times the centre's miss, and inside it by this share of the gap.
# A wider margin wastes more of the gap, but less often needs a round of prices at the end.
BEYOND, MARGIN = 1.0, 0.15
MENDING_STRIDE = 0.15  # of a step that is only to meet the limits; a shorter one may not reach them
RECENT_PLANS = 4  # kept to blend with the next; more find cheaper blends, but take more disk

# Once a fine gap is closed, up to so many more steps narrow it to POLISHED. Each brings the prices
# nearer, but may cost as much as any iteration.
FINE_GAP, PRICE_POLISHES, POLISHED = 1e-4, 12, 2e-6

# Giving up

SMALLEST_GAP = 1e-9  # what HiGHS's tolerances can tell
PATIENCE = 3  # iterations that teach nothing
LONG_PATIENCE = 300  # iterations in which the gap falls by less than a hundredth of itself
SLOW = 10  # iterations in which it falls by less than a tenth; then budgets take turns with prices

# The master

# Solves with no bound, each in a box four times as wide, before a ray is looked for.
UNBOUNDED_MASTERS = 12
# Every other plan then has each column at so many times its natural size, to the power of their
# count. A larger one gives flatter cuts, but less precise ones.
PLENTY = 8.0
# Cuts that have been slack for so many solves leave a master that has more than so many. Fewer
# make it quicker, but a cut that is needed again costs an iteration.
IDLE_SOLVES, CROWDED = 8, 4000
# With more coefficients, a level's middle is found by HiPO, which then takes half as long as IPX.
LARGE_LEVEL_SET = 100_000
NODES = 200  # of the search in whole numbers, until more are needed

# A period

# A warm start prices by steepest edge if so many rows of its basis's inverse fill less than this
# share of their places. That takes fewer and sparser pivots, but first needs every such row.
PROBED_ROWS, SPARSE_INVERSE = 30, 1.5e-3
# A broken lazy row brings in those of so many steps on either side, and as many more in each round.
# More rows make each pivot dearer; fewer take more rounds.
SPREAD = 5
# How far the cut for plants with no capacity leans from an even mix to the one the master wants.
LEANING = 30
RAYS = 20  # feasibility cuts from one solve; each costs another
SIMPLE_RAY = 6  # columns, at most, in a cut that other periods get too; more crowd the master
STEEPEST = 1e8  # of a cut, against the largest cost; the master could not hold a steeper one
