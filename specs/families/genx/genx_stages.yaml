family: genx_stages
title: Capacity over the stages, as in GenX
doc: >-
  There are no cohorts. A stage starts from the capacity of the one before, and retirement so far
  must keep up with what has reached its life. With capital recovery, the stage that builds pays all
  the instalments that fall before the last stage ends. Without it, it pays only its own.
requires:
  investment: the stages hand on what is built
excludes:
  cohorts: each has its own rules for capacity over the stages

patterns:
  handed_on:
    doc: A capacity that passes from stage to stage.
    takes:
      capacity: {doc: The year's capacity.}
      existing: {doc: 'Where the first stage starts, and any stage to which nothing is handed on.'}
      added: {doc: Capacity that the stage builds.}
      removed: {default: 0, doc: Capacity that the stage retires.}
      passes: {doc: Whether the stage starts from the one before.}
      retires: {default: false, doc: Whether capacity can retire.}
      life: {default: none, doc: Years after which what was built is due to retire.}
      least_retired: {default: 0, doc: Further capacity that falls due in the stage.}
      price: {doc: Yearly cost of new capacity.}
      rate: {doc: Rate at which its instalments are discounted.}
      term: {doc: Number of its instalments.}

    variables:
      start: {derived: true, symbol: 'x^{0}', doc: Capacity as the stage opens.}
      recovery:
        {unit: USD, derived: true, symbol: '\Gamma',
         doc: 'What the instalments add to the yearly investment cost, in each year of the stage.'}

    expressions:
      instalments:
        doc: Instalments that fall before the last stage ends.
        symbol: 'N'
        for: s in stage
        is: floor(min(at(s, term), years_left[s]))
      annuity:
        doc: Worth of those instalments as the stage opens.
        symbol: 'a'
        for: s in stage
        is: >-
          instalments[s] if at(s, rate) == 0
          else (1 - (1 + at(s, rate)) ** -instalments[s]) / at(s, rate)

    adds:
      investment: recovery

    constraints:
      total:
        doc: Capacity is what the stage starts from, plus what is built, less what is retired.
        holds: capacity == start + added - removed
      retire_limit:
        doc: Only what the stage starts from can be retired.
        where: retires
        holds: removed <= start
      opening:
        doc: The stage starts from the one before, or from its own existing capacity.
        for: s in stage
        holds: >-
          at(s, start) == (at(s-1, capacity) if s in later_stage and at(s, passes)
          else at(s, existing))
      due:
        doc: Retirement so far covers what was asked for, and what has reached its life.
        for: s in stage
        where: at(s, retires)
        holds: >-
          sum(at(v, removed) for v in stage if v <= s)
          >= sum(at(v, least_retired) for v in stage if v <= s)
          + sum(at(v, added) for v in stage
          if v <= s and last_year[s] - last_year[v] >= at(s, life))
      paying:
        doc: The instalments are spread over the years of the stage that builds.
        for: s in stage
        holds: >-
          at(s, recovery)
          == (annuity[s] / own_worth[s] - 1 if recover_capital else 0) * at(s, price * added)

parameters:
  recover_capital:
    {type: flag, default: false, symbol: '\chi^{\mathrm{rec}}',
     doc: 'A stage pays all the instalments of what it builds, as in GenX with foresight.'}
  recovery_discount_rate:
    {unit: '', min: 0, default: 0, symbol: 'r', doc: The same as discount_rate.}
  years_beyond_stages:
    {unit: '', min: 0, default: 0, symbol: 'y^{+}',
     doc: Years after the last stage in which instalments still count.}
  service_years:
    {over: [resource], unit: '', min: 0, default: none, symbol: 'y^{\mathrm{svc}}',
     doc: Years after which what was built is due to retire.}
  recovery_years:
    {over: [resource], unit: '', min: 0, default: 30, symbol: 'y^{\mathrm{rec}}',
     doc: Years over which an investment is paid.}
  cost_of_capital:
    {over: [resource], unit: '', above: -1, default: 0, symbol: 'r^{\mathrm{cap}}',
     doc: Rate at which the instalments are discounted.}
  min_retired_capacity:
    {over: [resource], unit: MW, default: 0, symbol: 'P^{\mathrm{due}}',
     doc: Capacity that falls due to retire in the stage.}
  min_retired_energy:
    {over: [resource], unit: MWh, default: 0, symbol: 'E^{\mathrm{due}}',
     doc: Energy capacity that falls due to retire in the stage.}
  min_retired_charge_capacity:
    {over: [resource], unit: MW, default: 0, symbol: 'Q^{\mathrm{due}}',
     doc: Charging capacity that falls due to retire in the stage.}
  lines_carry_over:
    {when: [transmission], type: flag, default: true, symbol: '\chi^{\mathrm{car}}',
     doc: A line starts each stage from the one before.}
  max_line_capacity:
    {when: [transmission], over: [line], unit: MW, min: 0, default: none, symbol: 'K^{\max}',
     doc: Most line capacity in the stage.}
  line_recovery_years:
    {when: [transmission], over: [line], unit: '', min: 0, default: 30,
     symbol: 'y^{\mathrm{rec},K}', doc: Years over which a reinforcement is paid.}
  line_cost_of_capital:
    {when: [transmission], over: [line], unit: '', above: -1, default: 0,
     symbol: 'r^{\mathrm{cap},K}', doc: Rate at which its instalments are discounted.}

sets:
  changing_resource:
    for: g in resource
    where: can_retire[g] or not given(max_new_capacity[g]) or max_new_capacity[g] > 0
    symbol: '\mathcal{G}^{\mathrm{chg}}'
    doc: Resources that may be built or retired.

expressions:
  last_year:
    {doc: Last year of the stage., symbol: 'y^{\mathrm{end}}', for: s in stage,
     is: 'first_year[s] + years[s] - 1'}
  years_left:
    doc: Years from the stage's first to the end.
    symbol: 'y^{\mathrm{left}}'
    for: s in stage
    is: sum(years[v] for v in stage if v >= s) + years_beyond_stages
  own_worth:
    doc: Worth of the stage's years as it opens.
    symbol: 'W^{0}'
    for: s in stage
    is: >-
      worth[s] * (1 + recovery_discount_rate) ** sum(years[v] for v in stage if v < s)

uses:
  staged_power:
    pattern: handed_on
    symbol: 'P'
    for: g in resource
    capacity: capacity[g]
    existing: existing_capacity[g]
    added: size[g] * new_units[g]
    removed: size[g] * retired_units[g]
    passes: g in changing_resource
    retires: can_retire[g]
    life: service_years[g]
    least_retired: min_retired_capacity[g]
    price: investment_cost[g]
    rate: cost_of_capital[g]
    term: recovery_years[g]
  staged_energy:
    pattern: handed_on
    symbol: 'E'
    for: g in store
    capacity: energy_capacity[g]
    existing: existing_energy[g]
    added: new_energy[g]
    removed: retired_energy[g]
    passes: g in changing_resource
    retires: can_retire[g]
    life: service_years[g]
    least_retired: min_retired_energy[g]
    price: energy_investment_cost[g]
    rate: cost_of_capital[g]
    term: recovery_years[g]
  staged_charging:
    pattern: handed_on
    symbol: 'Q'
    for: g in separate_store
    capacity: charge_capacity[g]
    existing: existing_charge_capacity[g]
    added: new_charge_capacity[g]
    removed: retired_charge_capacity[g]
    passes: g in changing_resource
    retires: can_retire[g]
    life: service_years[g]
    least_retired: min_retired_charge_capacity[g]
    price: charge_investment_cost[g]
    rate: cost_of_capital[g]
    term: recovery_years[g]
  staged_lines:
    pattern: handed_on
    symbol: 'K'
    for: l in line
    capacity: line_capacity[l]
    existing: existing_line_capacity[l]
    added: new_line_capacity[l]
    passes: lines_carry_over
    price: line_investment_cost[l]
    rate: line_cost_of_capital[l]
    term: line_recovery_years[l]

replaces:
  # These hold each year to what existed before the plan.
  total_capacity: removed
  retire_limit: removed
  total_energy_capacity: removed
  energy_retire_limit: removed
  total_charge_capacity: removed
  total_line_capacity: removed
  retired_charge_capacity:
    for: g in separate_store
    min: 0
    unit: MW
    integer: integer_investment
    symbol: 'Q^{-}'
    doc: Charging capacity retired.

constraints:
  no_charger_retirement:
    doc: A store that must be kept keeps its charging capacity too.
    for: g in separate_store
    where: not can_retire[g]
    holds: retired_charge_capacity[g] == 0
  line_capacity_ceiling:
    doc: A line grows only up to its possible flow.
    for: l in line
    holds: line_capacity[l] <= max_line_capacity[l]

checks:
  discount_rates_agree:
    for: s in stage
    where: recover_capital
    holds: >-
      abs(own_worth[s] - (years[s] if recovery_discount_rate == 0
      else (1 + recovery_discount_rate - (1 + recovery_discount_rate) ** (1 - years[s]))
      / recovery_discount_rate)) < 1e-9
    message: recovery_discount_rate differs from discount_rate. Give both the same value.
