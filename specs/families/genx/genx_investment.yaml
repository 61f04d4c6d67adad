family: genx_investment
title: Limits on total capacity, as in GenX
doc: >-
  A resource's capacity after the plan has limits of its own, so a limit below what exists forces
  retirement. Under integer commitment, committed resources are also built and retired in whole
  units.
requires:
  investment: the limits bind what is built and retired

parameters:
  min_capacity:
    {over: [resource], unit: MW, min: 0, default: none, symbol: 'P^{\min}',
     doc: Least capacity after the plan.}
  max_capacity:
    {over: [resource], unit: MW, min: 0, default: none, symbol: 'P^{\max}',
     doc: Most capacity after the plan.}
  min_energy:
    {over: [resource], unit: MWh, min: 0, default: none, symbol: 'E^{\min}',
     doc: Least energy capacity after the plan.}
  max_energy:
    {over: [resource], unit: MWh, min: 0, default: none, symbol: 'E^{\max}',
     doc: Most energy capacity after the plan.}

replaces:
  new_units:
    when: [unit_commitment]
    for: g in resource
    min: 0
    unit: ''
    integer: integer_investment or (integer_commitment and g in committed)
    symbol: 'n^{+}'
    doc: Units built.
  retired_units:
    when: [unit_commitment]
    for: g in resource
    min: 0
    unit: ''
    integer: integer_investment or (integer_commitment and g in committed)
    symbol: 'n^{-}'
    doc: Units retired.

constraints:
  capacity_floor:
    doc: Capacity reaches its minimum.
    for: g in resource
    holds: capacity[g] >= min_capacity[g]
  capacity_ceiling:
    doc: Capacity, old and new together, stays within its maximum.
    for: g in resource
    holds: capacity[g] <= max_capacity[g]
  energy_capacity_floor:
    doc: A store's energy capacity reaches its minimum.
    for: g in store
    holds: energy_capacity[g] >= min_energy[g]
  energy_capacity_ceiling:
    doc: A store's energy capacity stays within its maximum.
    for: g in store
    holds: energy_capacity[g] <= max_energy[g]

checks:
  capacity_limits_in_order:
    for: g in resource
    where: given(min_capacity[g]) and given(max_capacity[g])
    holds: min_capacity[g] <= max_capacity[g]
    message: '{g} has a min_capacity above its max_capacity. Lower the first, or raise the second.'
  growth_has_a_price:
    level: notice
    for: g in resource
    where: not (given(max_new_capacity[g]) or given(max_capacity[g]))
    holds: >-
      investment_cost[g] != 0 or (fixed_cost[g] > 0 and existing_capacity[g] == 0)
      or ((storage[g] or hydro[g]) and energy_investment_cost[g] > 0)
      or (storage[g] and min_duration[g] > 0 and (given(max_new_energy[g]) or given(max_energy[g])))
    message: >-
      {g} has no investment_cost, max_new_capacity or max_capacity, so it can grow for nothing,
      without limit. Give it a cost or a limit.
  energy_growth_has_a_price:
    level: notice
    for: g in store
    where: not (given(max_new_energy[g]) or given(max_energy[g]) or given(max_duration[g]))
    holds: energy_investment_cost[g] != 0 or (energy_fixed_cost[g] > 0 and existing_energy[g] == 0)
    message: >-
      {g} has no energy_investment_cost, max_new_energy, max_energy or max_duration, so its energy
      capacity can grow for nothing, without limit. Give it a cost or a limit.
