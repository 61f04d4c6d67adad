family: tanks
title: Tanks
doc: >-
  A tank is any store of a carrier, such as a cavern of hydrogen or a pit of hot water. It ends each
  period as full as it began, unless it is seasonal. It fills and empties at any rate and with no
  loss: for pumps and their limits, give it a node of its own, and converters.
requires:
  carriers: tanks stand at their nodes

sets:
  tank: {index: b, optional: true, symbol: '\mathcal{B}', doc: Stores of other carriers.}
  seasonal_tank:
    {when: [long_duration_storage], for: b in tank, where: 'tank_is_seasonal[b]',
     symbol: '\mathcal{B}^{\mathrm{long}}', doc: Tanks that carry their content between periods.}

parameters:
  tank_node: {over: [tank], type: map, to: node, doc: Node at which the tank stands.}
  tank_is_seasonal:
    {over: [tank], type: flag, default: false, doc: The tank carries its content between periods.}
  initial_tank_level:
    {over: [tank], min: 0, default: none, symbol: 'a^{\mathrm{init}}',
     doc: 'Content of a seasonal tank as the year opens. With it, the year may end at any level.'}
  tank_loss:
    {over: [tank], unit: '', min: 0, max: 1, default: 0, symbol: '\eta^{\mathrm{tank}}',
     doc: Share of the content lost in an hour.}
  min_tank_level:
    {over: [tank, hour], unit: '', min: 0, max: 1, default: 0, symbol: '\mu^{\mathrm{tank}}',
     doc: 'Least content, as a share of capacity.'}
  max_tank_level:
    {over: [tank, hour], unit: '', min: 0, max: 1, default: 1, symbol: '\alpha^{\mathrm{tank}}',
     doc: 'Greatest content, as a share of capacity.'}
  existing_tank_capacity:
    {over: [tank], min: 0, default: 0, symbol: 'P^{0,\mathrm{tank}}',
     doc: Capacity before the plan.}
  max_new_tank_capacity:
    {over: [tank], min: 0, default: none, symbol: '\bar{P}^{\mathrm{tank}}',
     doc: Most capacity that may be added.}
  tank_investment_cost:
    {over: [tank], default: 0, symbol: 'c^{\mathrm{inv},\mathrm{tank}}',
     doc: Yearly cost of a unit of new capacity.}
  tank_fixed_cost:
    {over: [tank], default: 0, symbol: 'c^{\mathrm{fix},\mathrm{tank}}',
     doc: Yearly cost of keeping a unit of capacity.}
  tank_size:
    {over: [tank], above: 0, default: none, symbol: '\Omega^{\mathrm{tank}}',
     doc: 'Step in which capacity is built under --integer. Where it is blank, any amount is.'}
  tank_lifetime:
    {over: [tank], unit: year, above: 0, default: none, symbol: 'y^{\mathrm{life},\mathrm{tank}}',
     doc: Years for which what is built stands.}
  tank_retirement_year:
    {over: [tank], unit: year, default: none, symbol: 'y^{\mathrm{ret},\mathrm{tank}}',
     doc: Year in which the existing capacity is gone.}
  tank_can_retire:
    {over: [tank], type: flag, default: true, symbol: '\chi^{\mathrm{tank}}',
     doc: The tank's capacity may be retired.}

variables:
  tank_capacity:
    {for: b in tank, min: 0, symbol: 'P^{\mathrm{tank}}', doc: Amount that the tank holds.}
  tank_level:
    {for: 'b in tank, t in hour', min: 0, symbol: 'e^{\mathrm{tank}}',
     doc: Content at the end of the step.}
  withdrawal:
    {for: 'b in tank, t in hour', symbol: 'p^{\mathrm{tank}}',
     doc: 'Flow out of the tank, or if negative, into it.'}
  tank_opening:
    {for: 'b in seasonal_tank, w in period', min: 0, symbol: 'a^{0,\mathrm{tank}}',
     doc: Content as the modelled period opens.}
  tank_change:
    {for: 'b in seasonal_tank, w in period', symbol: 'a^{\Delta,\mathrm{tank}}',
     doc: Content gained over the modelled period.}
  tank_rise:
    {for: 'b in seasonal_tank, w in period', min: 0, symbol: 'a^{+,\mathrm{tank}}',
     doc: Room that the period needs as it opens.}
  tank_dip:
    {for: 'b in seasonal_tank, w in period', min: 0, symbol: 'a^{-,\mathrm{tank}}',
     doc: Content that the period needs as it opens.}
  calendar_tank_level:
    for: b in seasonal_tank, j in calendar_period
    min: 0
    operation: true
    symbol: 'A^{\mathrm{tank}}'
    doc: Content as the calendar period opens.

uses:
  tank_units:
    doc: Tanks.
    pattern: cohorts
    symbol: '\mathrm{tank}'
    for: b in tank
    capacity: tank_capacity[b]
    existing: existing_tank_capacity[b]
    max_new: max_new_tank_capacity[b]
    price: tank_investment_cost[b]
    size: tank_size[b] if given(tank_size[b]) else 1
    integer: integer_investment and given(tank_size[b])
    lifetime: tank_lifetime[b]
    retirement_year: tank_retirement_year[b]
    can_retire: tank_can_retire[b]

expressions:
  tank_level_before:
    doc: Content as the step begins. A period opens at its closing level, less what it gained.
    symbol: 'e^{\mathrm{tank},\mathrm{prev}}'
    for: b in tank, t in hour
    is: >-
      tank_level[b,t-1] - (tank_change[b,period_of[t]]
      if b in seasonal_tank and t == first_hour[period_of[t]] else 0)
  tank_supply:
    doc: Flow that the tank gives to its node.
    symbol: 'S^{\mathrm{tank}}'
    for: b in tank, t in hour
    is: withdrawal[b,t]

adds:
  node_supply:
    for: n in node, t in hour
    is: sum(tank_supply[b,t] for b in tank if tank_node[b] == n)
  fixed: sum(tank_fixed_cost[b] * tank_capacity[b] for b in tank)

constraints:
  tank_balance:
    doc: The content follows from the step before, less losses and what is withdrawn.
    for: b in tank, t in hour
    holds: >-
      tank_level[b,t]
      == (1 - tank_loss[b]) ** (step_length / quantity(1, 'h')) * tank_level_before[b,t]
      - step_length * withdrawal[b,t]
  tank_limit:
    doc: The content stays within the capacity.
    for: b in tank, t in hour
    holds: tank_level[b,t] <= max_tank_level[b,t] * tank_capacity[b]
  tank_floor:
    doc: The content stays at its minimum or above.
    for: b in tank, t in hour
    where: min_tank_level[b,t] > 0
    holds: tank_level[b,t] >= min_tank_level[b,t] * tank_capacity[b]

  tank_period_opening:
    doc: A period opens at the level at which it closes, less what it gained.
    for: b in seasonal_tank, w in period
    holds: tank_opening[b,w] == tank_level[b,last_hour[w]] - tank_change[b,w]
  tank_follows_period:
    doc: With no calendar, each modelled period opens where the one before it closed.
    for: b in seasonal_tank, w in period
    where: calendar_length == 0 and (w < w+1 or not given(initial_tank_level[b]))
    holds: tank_opening[b,w+1] == tank_opening[b,w] + tank_change[b,w]
  tank_opens_year:
    doc: An initial level takes the place of the step from the last period to the first.
    for: b in seasonal_tank, w in period
    where: calendar_length == 0 and w <= w-1
    holds: tank_opening[b,w] == initial_tank_level[b]

  tank_calendar_balance:
    doc: Each calendar period gains what its modelled period gains, and the year ends as it began.
    for: b in seasonal_tank, j in calendar_period
    where: j < j+1 or not given(initial_tank_level[b])
    holds: >-
      calendar_tank_level[b,j+1] == calendar_tank_level[b,j] + tank_change[b,represented_by[j]]
  tank_opens_calendar:
    doc: Or it begins at the initial level.
    for: b in seasonal_tank, j in calendar_period
    where: j <= j-1
    holds: calendar_tank_level[b,j] == initial_tank_level[b]
  tank_calendar_anchor:
    doc: A modelled period opens at the level of the calendar period from which it was taken.
    for: b in seasonal_tank, j in calendar_period
    where: is_modelled[j]
    holds: calendar_tank_level[b,j] == tank_opening[b,represented_by[j]]
  highest_tank_level:
    doc: The room is enough for every step of the period.
    for: b in seasonal_tank, t in hour
    where: calendar_length > 0 and (bound_unmodelled_hours or given(initial_tank_level[b]))
    holds: >-
      tank_level[b,t] + (1 - max_tank_level[b,t]) * tank_capacity[b]
      <= tank_opening[b,period_of[t]] + tank_rise[b,period_of[t]]
  lowest_tank_level:
    doc: The content is enough for every step of the period.
    for: b in seasonal_tank, t in hour
    where: calendar_length > 0 and (bound_unmodelled_hours or given(initial_tank_level[b]))
    holds: >-
      tank_level[b,t] - min_tank_level[b,t] * tank_capacity[b]
      >= tank_opening[b,period_of[t]] - tank_dip[b,period_of[t]]
  tank_calendar_limit:
    doc: No calendar period overfills the tank.
    for: b in seasonal_tank, j in calendar_period
    holds: calendar_tank_level[b,j] + tank_rise[b,represented_by[j]] <= tank_capacity[b]
  tank_calendar_floor:
    doc: No calendar period runs below the tank's minimum.
    for: b in seasonal_tank, j in calendar_period
    holds: calendar_tank_level[b,j] - tank_dip[b,represented_by[j]] >= 0

checks:
  only_seasonal_tanks_open_the_year:
    for: b in tank - seasonal_tank
    holds: not given(initial_tank_level[b])
    message: >-
      {b} has an initial_tank_level, but ends each period as full as it began. Flag it
      tank_is_seasonal, and switch the family long_duration_storage on.
  seasonal_tank_has_a_year:
    when: [not long_duration_storage]
    level: notice
    for: b in tank
    holds: not tank_is_seasonal[b]
    message: >-
      {b} is flagged tank_is_seasonal, but the family long_duration_storage is off, so it ends each
      period as full as it began.
  tank_levels_in_order:
    level: notice
    for: b in tank
    holds: max(min_tank_level[b,t] - max_tank_level[b,t] for t in hour) <= 0
    message: >-
      {b} has a min_tank_level above its max_tank_level in some hour, which only a capacity of 0
      can meet. Lower the first, or raise the second.
  tank_growth_has_a_price:
    when: [investment]
    level: notice
    for: b in tank
    holds: >-
      given(max_new_tank_capacity[b]) or tank_investment_cost[b] != 0
      or (tank_fixed_cost[b] > 0 and existing_tank_capacity[b] == 0)
    message: >-
      {b} has no tank_investment_cost and no max_new_tank_capacity, so it can grow for
      nothing, without limit. Give it a cost or a limit.
