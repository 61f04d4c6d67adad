from tests.specs.test_flexible_demand import shifting
from tests.specs.worked import binds


@binds("delay_limit")
def test_with_losses_only_as_much_as_was_taken_out_is_drawn_within_the_delay(worked):
    # Taking out 5 MWh saves 45 $. Of the 10 MWh for it, 5 are drawn at 3 $ and 5, late, at 1 $.
    description = shifting([9, 3, 1], [1, 0, 0], max_delay=1, shift_efficiency=0.5)
    worked(130 - 45 + 15 + 5, formulation="genx", **description)
