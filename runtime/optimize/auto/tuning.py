"""Every tuned constant of `auto`, with its reason.

They were chosen on `wag.wag` and `waterflood.wag` in benchmarks/optimizer_studies/. Judge a change
with benchmarks/optimizer.py, and on a study that had no part in it.

The *step scale* runs from 1 at the start of a stage to 0 at the end of its budget, and failed
checks cut it. What is "at full scale" shrinks with it.
"""

from wagopt.dsl.choices import METHODS

# The gradient
BATCH = METHODS["auto"].batch or 0  # simulations; the compiler needs it to check a budget
PER_REALIZATION = 5  # simulations in a row, so that they can be compared with no baseline
WIDENING = 0.35  # logits added to perturbations at full scale, so that they see past kinks
WIDEST_NEAR_BOUND = 2.0  # the factor on perturbations where a logit barely moves its control
RANK_BLUR = 0.3  # standard deviations at full scale: realizations near the tail are lifted too
RANK_SAMPLES = 32  # blurred rankings, enough for weights that change smoothly

# Attribution
MOMENT_MEMORY = 0.85  # kept from batch to batch: one batch is too few for a regression
NOISE_LEVELLING = 0.7  # 1 gives every control step the same noise, and overrates the last ones
NOISE_FLOOR = 1e-3  # of the largest, so that a step in which nothing is earned is not blown up

# The step
STEP = 0.75  # root mean square at full scale, in logits: a few steps reach a bound
DECAY = 0.8  # the scale is this power of the budget's share that is left, so noise averages out
MOMENTUM = 0.5  # averages about two batches, and so the realizations that took turns in them
SERIES_MEAN = 1.8  # the weight at full scale of a control's lifetime mean, its least noisy part
# Steps grow over this share of the budget, or so many simulations. Long ones at once would settle
# which wells to shut on the evidence of a few realizations, and a shut well seldom comes back.
WARM_UP, LEAST_WARM_UP = 0.25, 160
FIRST_STEP = 0.25  # the share of its length with which a step begins the warm-up
LONGEST_FOR_BATCH = 3.0  # steps grow as the root of a larger batch, until curvature limits them

# Bounds
# Until some controls have met them all, a miss counts ever more, up to so many times at the end of
# the budget. A rough response promises more than a step delivers; but a run that heeds its bounds
# alone from the start meets them where the objective is poor.
URGENCY = 200.0

# Checks on the whole ensemble
FEWEST_BETWEEN, MOST_BETWEEN = 4, 16  # simulations per realization: checks take 6 to 20% of all
LEAST_BATCHES_BETWEEN = 3  # fewer steps gain too little to tell from their noise
CUT, RECOVERY = 0.5, 1.3  # of the scale, after a failed and a passed check: three undo one
LEAST_SCALE = 1e-3  # ten cuts in a row, after which steps change nothing that matters
FLAT_BATCHES = 3  # without any response end a stage; one may be chance
