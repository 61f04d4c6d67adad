family: pypsa_commitment
title: Commitment as in PyPSA
doc: >-
  A committable converter is on or off, or has a whole number of modules on. One that is extendable
  and has no modules is a single unit of unknown size, whose rows are switched by a large number. The
  year is one period, which does not wrap around.
requires:
  pypsa_ramping: starts and stops have ramps of their own

parameters:
  is_committable:
    {over: [converter], type: flag, default: false, doc: The converter starts and stops.}
  start_up_cost:
    {over: [converter, hour], default: 0, symbol: 'c^{\mathrm{up}}', doc: Cost of a start.}
  shut_down_cost:
    {over: [converter, hour], default: 0, symbol: 'c^{\mathrm{down}}', doc: Cost of a stop.}
  stand_by_cost:
    {over: [converter, hour], default: 0, symbol: 'c^{\mathrm{on}}',
     doc: Cost of an hour for which a unit is on.}
  min_up_steps:
    {over: [converter], unit: '', min: 0, default: 0, symbol: 'n^{\mathrm{up}}',
     doc: Steps for which a unit stays on once started.}
  min_down_steps:
    {over: [converter], unit: '', min: 0, default: 0, symbol: 'n^{\mathrm{down}}',
     doc: Steps for which a unit stays off once stopped.}
  steps_held_on:
    {over: [converter], unit: '', min: 0, default: 0, symbol: 'n^{0,\mathrm{up}}',
     doc: First steps for which a start before the year keeps a unit on.}
  steps_held_off:
    {over: [converter], unit: '', min: 0, default: 0, symbol: 'n^{0,\mathrm{down}}',
     doc: First steps for which a stop before the year keeps it off.}
  initial_status:
    {over: [converter], unit: '', min: 0, default: none, symbol: 'o^{\mathrm{init}}',
     doc: 'Units on before the first step. Where it is blank, those that the stage before left on.'}
  start_up_rise:
    {over: [converter], unit: '', default: 1, symbol: 'r^{\mathrm{up}}',
     doc: 'Greatest rise at a start, as a share of capacity. It holds where max_rise is given.'}
  shut_down_fall:
    {over: [converter], unit: '', default: 1, symbol: 'r^{\mathrm{down}}',
     doc: 'Greatest fall at a stop, as a share of capacity. It holds where max_fall is given.'}
  big_m:
    {over: [converter], needed_for: unsized_unit, symbol: 'M^{\mathrm{cnv}}',
     doc: A throughput that a single extendable unit never exceeds.}

sets:
  committable:
    {for: v in converter, where: 'is_committable[v]', symbol: '\mathcal{V}^{\mathrm{com}}',
     doc: Converters that start and stop.}
  unsized_unit:
    {for: v in committable, where: 'converter_extendable[v] and not given(converter_size[v])',
     symbol: '\mathcal{V}^{M}', doc: Single units whose capacity is chosen.}

variables:
  status:
    {for: 'v in committable, t in hour', min: 0, integer: true, symbol: 'o', doc: Units that are on.}
  start_up:
    {for: 'v in committable, t in hour', min: 0, integer: true, symbol: 'o^{+}', doc: Units started.}
  shut_down:
    {for: 'v in committable, t in hour', min: 0, integer: true, symbol: 'o^{-}', doc: Units stopped.}
  opening_status:
    for: v in committable
    min: initial_status[v]
    max: initial_status[v]
    operation: true
    symbol: 'o^{0}'
    doc: Units on before the first step.

expressions:
  unit_rating:
    doc: Capacity of one unit.
    symbol: 'U^{\mathrm{cnv}}'
    for: v in committable - unsized_unit
    is: converter_size[v] if given(converter_size[v]) else existing_converter_capacity[v]
  ramp_rating:
    doc: Capacity by which each unit's ramps are measured. Where it is given, that of all modules.
    symbol: 'U^{\mathrm{ramp}}'
    for: v in committable - unsized_unit
    is: converter_size[v] if converter_extendable[v] else existing_converter_capacity[v]
  unit_count:
    doc: Units that the converter has.
    symbol: 'N^{\mathrm{cnv}}'
    for: v in committable
    is: converter_rating[v] / converter_size[v] if given(converter_size[v]) else 1
  status_before:
    doc: Units on in the step before.
    symbol: 'o^{\mathrm{prev}}'
    for: v in committable, t in hour
    is: status[v,t-1] if position(t) > 1 else opening_status[v]

costs:
  commitment:
    doc: 'Costs of starts and stops, which no weighting counts, and of standing by.'
    is: >-
      sum(start_up_cost[v,t] * start_up[v,t] + shut_down_cost[v,t] * shut_down[v,t]
      + cost_weight[t] * stand_by_cost[v,t] * status[v,t] for v in committable for t in hour)

constraints:
  status_limit:
    doc: No more units are on than there are.
    for: v in committable, t in hour
    holds: status[v,t] <= unit_count[v]
  start_up_limit:
    doc: No more are started.
    for: v in committable, t in hour
    holds: start_up[v,t] <= unit_count[v]
  shut_down_limit:
    doc: No more are stopped.
    for: v in committable, t in hour
    holds: shut_down[v,t] <= unit_count[v]
  starts_counted:
    doc: A unit that comes on is started.
    for: v in committable, t in hour
    holds: start_up[v,t] >= status[v,t] - status_before[v,t]
  stops_counted:
    doc: A unit that goes off is stopped.
    for: v in committable, t in hour
    holds: shut_down[v,t] >= status_before[v,t] - status[v,t]
  stays_on:
    doc: Units that started lately are on.
    for: v in committable, t in hour
    where: min_up_steps[v] > 0
    holds: >-
      status[v,t] >= (1 if position(t) <= steps_held_on[v] else 0)
      + sum(start_up[v,u] for u in trailing(t, min(min_up_steps[v], position(t))))
  stays_off:
    doc: A unit that stopped lately is off. As in PyPSA, this lets only one module run.
    for: v in committable, t in hour
    where: min_down_steps[v] > 0
    holds: >-
      1 - status[v,t] >= (1 if position(t) <= steps_held_off[v] else 0)
      + sum(shut_down[v,u] for u in trailing(t, min(min_down_steps[v], position(t))))
  status_follows_stage:
    doc: A stage finds the units as the one before left them.
    for: v in converter, s in later_stage, f in future
    where: at(s, f, v in committable and not given(initial_status[v]))
    holds: >-
      at(s, f, opening_status[v] if v in committable else 0)
      == at(s-1, f, sum(status[v,last_hour[w]] for w in period) if v in committable else 0)

  committed_limit:
    doc: Only units that are on run.
    for: v in committable, t in hour
    holds: >-
      throughput[v,t]
      <= (big_m[v] if v in unsized_unit else converter_availability[v,t] * unit_rating[v])
      * status[v,t]
  committed_floor:
    doc: They run at their minimum or above.
    for: v in committable, t in hour
    holds: >-
      throughput[v,t] >= (min_throughput[v,t] * converter_capacity[v] - big_m[v] * (1 - status[v,t])
      if v in unsized_unit else min_throughput[v,t] * unit_rating[v] * status[v,t])

  committed_rise_limit:
    doc: Units that were on rise by their ramp, and those that start by theirs.
    for: v in committable & ramped_converter, t in hour
    where: position(t) > 1 or given(initial_throughput[v])
    holds: >-
      throughput_rise[v,t]
      <= (max_rise[v,t] * converter_capacity[v] + big_m[v] * (1 - status_before[v,t])
      if v in unsized_unit else ramp_rating[v] * (max_rise[v,t] * status_before[v,t]
      + start_up_rise[v] * (status[v,t] - status_before[v,t])))
  committed_fall_limit:
    doc: Units that stay on fall by their ramp, and those that stop by theirs.
    for: v in committable & ramped_converter, t in hour
    where: position(t) > 1 or given(initial_throughput[v])
    holds: >-
      -throughput_rise[v,t]
      <= (max_fall[v,t] * converter_capacity[v] + big_m[v] * (1 - status[v,t])
      if v in unsized_unit else ramp_rating[v] * (max_fall[v,t] * status[v,t]
      + shut_down_fall[v] * (status_before[v,t] - status[v,t])))
  unsized_start_limit:
    doc: A single extendable unit has a row of its own for its start.
    for: v in unsized_unit & ramped_converter, t in hour
    where: given(max_rise[v,t]) and (position(t) > 1 or given(initial_throughput[v]))
    holds: >-
      throughput_rise[v,t]
      <= start_up_rise[v] * converter_capacity[v] + big_m[v] * (1 - start_up[v,t])
  unsized_stop_limit:
    doc: And one for its stop.
    for: v in unsized_unit & ramped_converter, t in hour
    where: given(max_fall[v,t]) and (position(t) > 1 or given(initial_throughput[v]))
    holds: >-
      -throughput_rise[v,t]
      <= shut_down_fall[v] * converter_capacity[v] + big_m[v] * (1 - shut_down[v,t])

checks:
  commitment_has_one_period:
    for: v in committable
    holds: sum(1 for w in period) == 1
    message: >-
      {v} is committable, and its status is not carried from one period to the next. List a single
      period in periods.csv.
  first_stage_has_a_status:
    for: v in converter, s in stage - later_stage, f in future
    holds: at(s, f, v not in committable or given(initial_status[v]))
    message: '{v} is committable. Give it an initial_status: 1 if it was on, and 0 if it was off.'
