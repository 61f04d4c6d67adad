family: investment
title: Investment and retirement
doc: >-
  Capacity is built and retired in units, and lines are reinforced. With this family off, the
  system is run as it stands.
requires:
  dispatch: nothing would use the capacity

sets:
  modular_store:
    for: g in store
    where: energy_unit_size[g] != quantity(1, 'MWh')
    symbol: '\mathcal{G}^{\mathrm{mod}}'
    doc: Stores whose energy capacity comes in units other than 1 MWh.

parameters:
  integer_investment:
    {type: flag, default: false, symbol: '\chi^{\mathrm{int}}',
     doc: Build and retire whole units only.}
  can_retire:
    {over: [resource], type: flag, default: true, symbol: '\chi^{\mathrm{ret}}',
     doc: The resource's existing capacity may be retired.}
  max_new_capacity:
    {over: [resource], unit: MW, min: 0, default: none, symbol: '\bar{P}',
     doc: Most capacity that may be added.}
  investment_cost:
    {over: [resource], unit: USD/MW, default: 0, symbol: 'c^{\mathrm{inv}}',
     doc: Yearly cost of new capacity.}
  max_new_energy:
    {over: [resource], unit: MWh, min: 0, default: none, symbol: '\bar{E}',
     doc: Most energy capacity that may be added.}
  energy_unit_size:
    {over: [resource], unit: MWh, above: 0, default: 1, symbol: '\Omega^{E}',
     doc: Step in which energy capacity is built and retired.}
  energy_investment_cost:
    {over: [resource], unit: USD/MWh, default: 0, symbol: 'c^{\mathrm{inv},E}',
     doc: Yearly cost of new energy capacity.}
  min_duration:
    {over: [resource], unit: h, min: 0, default: 0, symbol: '\underline{\delta}',
     doc: Least ratio of a store's energy to its power.}
  max_duration:
    {over: [resource], unit: h, min: 0, default: none, symbol: '\bar{\delta}',
     doc: Greatest ratio of a store's energy to its power.}
  max_new_line_capacity:
    {when: [transmission], over: [line], unit: MW, min: 0, default: none, symbol: '\bar{K}',
     doc: Most line capacity that may be added.}
  line_investment_cost:
    {when: [transmission], over: [line], unit: USD/MW, default: 0, symbol: 'c^{\mathrm{inv},K}',
     doc: Yearly cost of new line capacity.}

variables:
  new_units:
    {for: g in resource, min: 0, unit: '', integer: integer_investment, symbol: 'n^{+}',
     doc: Units built.}
  retired_units:
    {for: g in resource, min: 0, unit: '', integer: integer_investment, symbol: 'n^{-}',
     doc: Units retired.}
  new_energy:
    for: g in store
    min: 0
    unit: MWh
    integer: integer_investment and g not in modular_store
    symbol: 'E^{+}'
    doc: Energy capacity built.
  retired_energy:
    for: g in store
    min: 0
    unit: MWh
    integer: integer_investment and g not in modular_store
    symbol: 'E^{-}'
    doc: Energy capacity retired.
  new_energy_units:
    {for: g in modular_store, min: 0, unit: '', integer: integer_investment, symbol: 'm^{+}',
     doc: Units of energy capacity built.}
  retired_energy_units:
    {for: g in modular_store, min: 0, unit: '', integer: integer_investment, symbol: 'm^{-}',
     doc: Units of energy capacity retired.}
  new_line_capacity:
    when: [transmission]
    for: l in line
    min: 0
    unit: MW
    integer: integer_investment
    symbol: 'K^{+}'
    doc: Line capacity built.

constraints:
  build_limit:
    label: A1a
    doc: The limit is on what is added, not on the total.
    for: g in resource
    holds: size[g] * new_units[g] <= max_new_capacity[g]
  retire_limit:
    label: A1b
    doc: Only what exists can be retired.
    for: g in resource
    holds: size[g] * retired_units[g] <= existing_capacity[g]
  no_retirement:
    label: A1c
    doc: Some resources must be kept.
    for: g in resource
    where: not can_retire[g]
    holds: retired_units[g] == 0
  total_capacity:
    label: A1d
    doc: Capacity is what existed, plus what is built, less what is retired.
    for: g in resource
    holds: capacity[g] == existing_capacity[g] + size[g] * (new_units[g] - retired_units[g])

  energy_build_limit:
    label: A2a
    doc: A store's energy capacity is planned apart from its power, under the same rules.
    for: g in store
    holds: new_energy[g] <= max_new_energy[g]
  energy_retire_limit:
    label: A2b
    doc: Only energy capacity that exists can be retired.
    for: g in store
    holds: retired_energy[g] <= existing_energy[g]
  no_energy_retirement:
    label: A2c
    doc: A store that must be kept keeps its energy capacity too.
    for: g in store
    where: not can_retire[g]
    holds: retired_energy[g] == 0
  total_energy_capacity:
    label: A2d
    doc: Energy capacity is what existed, plus what is built, less what is retired.
    for: g in store
    holds: energy_capacity[g] == existing_energy[g] + new_energy[g] - retired_energy[g]
  shortest_duration:
    label: A2e
    doc: A store holds at least its shortest duration at full power.
    for: g in store
    holds: min_duration[g] * capacity[g] <= energy_capacity[g]
  longest_duration:
    label: A2f
    doc: A store holds at most its longest duration at full power.
    for: g in store
    holds: energy_capacity[g] <= max_duration[g] * capacity[g]
  energy_built_in_units:
    doc: Energy capacity is built in units.
    for: g in modular_store
    holds: new_energy[g] == energy_unit_size[g] * new_energy_units[g]
  energy_retired_in_units:
    doc: Energy capacity is retired in units.
    for: g in modular_store
    holds: retired_energy[g] == energy_unit_size[g] * retired_energy_units[g]

  line_build_limit:
    when: [transmission]
    label: A3a
    doc: A line is reinforced up to a limit.
    for: l in line
    holds: new_line_capacity[l] <= max_new_line_capacity[l]
  total_line_capacity:
    when: [transmission]
    label: A3b
    doc: Lines are never retired.
    for: l in line
    holds: line_capacity[l] == existing_line_capacity[l] + new_line_capacity[l]

costs:
  investment:
    label: A18
    doc: Yearly cost of what is built.
    is: >-
      sum(investment_cost[g] * size[g] * new_units[g] for g in resource)
      + sum(energy_investment_cost[g] * new_energy[g] for g in store)
      + sum(line_investment_cost[l] * new_line_capacity[l] for l in line)

checks:
  durations_in_order:
    for: g in store
    where: given(max_duration[g])
    holds: min_duration[g] <= max_duration[g]
    message: '{g} has a min_duration above its max_duration. Lower the first, or raise the second.'
  growth_has_a_price:
    when: [not genx_investment]
    level: notice
    for: g in resource
    where: not given(max_new_capacity[g])
    holds: >-
      investment_cost[g] != 0 or (fixed_cost[g] > 0 and existing_capacity[g] == 0)
      or ((storage[g] or hydro[g]) and energy_investment_cost[g] > 0)
      or (storage[g] and min_duration[g] > 0 and given(max_new_energy[g]))
    message: >-
      {g} has no investment_cost and no max_new_capacity, so it can grow for nothing, without
      limit. Give it a cost, or a max_new_capacity of 0.
  energy_growth_has_a_price:
    when: [not genx_investment]
    level: notice
    for: g in store
    where: not (given(max_new_energy[g]) or given(max_duration[g]))
    holds: energy_investment_cost[g] != 0 or (energy_fixed_cost[g] > 0 and existing_energy[g] == 0)
    message: >-
      {g} has no energy_investment_cost, max_new_energy or max_duration, so its energy capacity can
      grow for nothing, without limit. Give it a cost, or a max_new_energy of 0.
  line_growth_has_a_price:
    when: [transmission]
    level: notice
    for: l in line
    holds: line_investment_cost[l] != 0 or given(max_new_line_capacity[l])
    message: >-
      The line {l} has no line_investment_cost and no max_new_line_capacity, so it can grow for
      nothing, without limit. Give it a cost, or a max_new_line_capacity of 0.
  investment_serves_a_year:
    level: notice
    # Less than a day is an exercise, whose costs are made to fit it.
    where: >-
      sum(abs(weight[w] - hours[w]) for w in period) == 0
      and quantity(24, 'h') <= sum(hours[w] for w in period) < 0.95 * quantity(8760, 'h')
    holds: max(investment_cost[g] for g in resource) <= 0
    message: >-
      The periods' weights add up to less than a year, but investment costs are those of a whole
      year, so too little is built. Scale the weights in periods.csv to 8760 hours.

figures:
  built_capacity:
    {title: Built, doc: Capacity built., for: g in resource, is: 'size[g] * new_units[g]', unit: MW,
     show: never}
  retired_capacity:
    title: Retired
    doc: Capacity retired.
    for: g in resource
    is: size[g] * retired_units[g]
    unit: MW
    show: never
  capacity_left_over:
    title: Left over from whole units
    doc: >-
      Every whole unit of the resource is retired, and this part of a unit cannot be. To let it go,
      make existing_capacity a multiple of the unit's size.
    for: g in resource
    where: >-
      integer_investment
      and existing_capacity[g] / size[g] - floor(existing_capacity[g] / size[g]) > 1e-6
    is: >-
      existing_capacity[g] - size[g] * retired_units[g]
      if retired_units[g] > max(floor(existing_capacity[g] / size[g]), 1) - 0.5 else 0
    unit: MW
    show: nonzero
    warn: true
