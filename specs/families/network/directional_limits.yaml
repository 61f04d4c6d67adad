family: directional_limits
title: Line limits by direction
doc: >-
  An existing line may carry less in one direction than its capacity. Reinforcement adds to both
  directions alike.
requires:
  transmission: the limits are on its lines

parameters:
  existing_forward_capacity:
    {over: [line], unit: MW, min: 0, default: none, symbol: 'K^{0,+}',
     doc: Limit before the plan from the first zone to the second.}
  existing_backward_capacity:
    {over: [line], unit: MW, min: 0, default: none, symbol: 'K^{0,-}',
     doc: Limit before the plan from the second zone to the first.}

constraints:
  forward_direction_limit:
    doc: Forward flow stays within its own limit, plus what is built.
    for: l in line, t in hour
    holds: flow[l,t] <= existing_forward_capacity[l] + line_capacity[l] - existing_line_capacity[l]
  backward_direction_limit:
    doc: Backward flow stays within its own limit, plus what is built.
    for: l in line, t in hour
    holds: >-
      -flow[l,t] <= existing_backward_capacity[l] + line_capacity[l] - existing_line_capacity[l]

checks:
  forward_within_capacity:
    for: l in line
    where: given(existing_forward_capacity[l])
    holds: existing_forward_capacity[l] <= existing_line_capacity[l]
    message: >-
      The existing_forward_capacity of {l} is above its existing_line_capacity. Set
      existing_line_capacity to the greater of the two directions.
  backward_within_capacity:
    for: l in line
    where: given(existing_backward_capacity[l])
    holds: existing_backward_capacity[l] <= existing_line_capacity[l]
    message: >-
      The existing_backward_capacity of {l} is above its existing_line_capacity. Set
      existing_line_capacity to the greater of the two directions.
