family: electrolysers
title: Electrolysers and hydrogen targets
doc: >-
  An electrolyser is a resource that draws power, up to its available capacity, and sells the
  hydrogen that it makes. A target asks some electrolysers for a mass in the year, and is hard
  unless it has a penalty.
requires:
  dispatch: electrolysers draw on the zones' balance

sets:
  hydrogen_plant:
    {for: g in resource, where: 'electrolyser[g]', symbol: '\mathcal{G}^{\mathrm{el}}',
     doc: Electrolysers.}
  hydrogen_target:
    {index: k, optional: true, symbol: '\mathcal{K}^{\mathrm{H}}', doc: Targets for hydrogen.}
  priced_hydrogen_target:
    {for: k in hydrogen_target, where: 'given(hydrogen_penalty[k])',
     symbol: '\mathcal{K}^{\mathrm{H,pen}}', doc: Targets that may be missed at a price.}

parameters:
  electrolyser:
    {over: [resource], type: flag, default: false, doc: The resource makes hydrogen from power.}
  energy_per_tonne:
    {over: [resource], needed_for: hydrogen_plant, unit: MWh/t, above: 0,
     symbol: '\gamma^{\mathrm{H}}', doc: Energy drawn for each tonne of hydrogen.}
  hydrogen_value:
    {over: [resource], unit: USD/t, default: 0, symbol: 'c^{\mathrm{H}}',
     doc: Price at which the hydrogen sells.}
  min_electrolysis:
    {over: [resource], unit: '', min: 0, max: 1, default: 0, symbol: '\mu^{\mathrm{H}}',
     doc: 'Least power drawn, as a share of capacity.'}
  counts_for_hydrogen:
    {over: [hydrogen_target, resource], type: flag, default: false, symbol: '\chi^{\mathrm{H}}',
     doc: The electrolyser's hydrogen counts towards the target.}
  hydrogen_mass:
    {over: [hydrogen_target], unit: t, min: 0, symbol: 'D^{\mathrm{H}}',
     doc: Hydrogen wanted in the year.}
  hydrogen_penalty:
    {over: [hydrogen_target], unit: USD/t, min: 0, default: none, symbol: 'c^{\mathrm{H,pen}}',
     doc: Cost of falling short. Blank makes the target hard.}
  adds_to_share:
    {when: [energy_shares], over: [energy_share, resource], type: flag, default: false,
     symbol: '\chi^{\mathrm{H,shr}}',
     doc: All that the electrolyser draws is added to the requirement.}

variables:
  electrolysis:
    {for: 'g in hydrogen_plant, t in hour', min: 0, unit: MW, symbol: 'q^{\mathrm{H}}',
     doc: Power drawn to make hydrogen.}
  hydrogen_shortfall:
    {for: 'k in priced_hydrogen_target, w in period', min: 0, unit: t,
     symbol: '\sigma^{\mathrm{H}}', doc: The period's part of the year's shortfall.}

adds:
  supply:
    for: z in zone, t in hour
    is: -sum(electrolysis[g,t] for g in hydrogen_plant if zone[g] == z)
  share_earned:
    when: [energy_shares]
    for: e in energy_share, t in hour
    is: -sum(electrolysis[g,t] for g in hydrogen_plant if adds_to_share[e,g])
  variable: >-
    sum(hour_weight[t] * variable_cost[g,t] * electrolysis[g,t]
    for g in hydrogen_plant for t in hour)
  penalties: >-
    sum(hydrogen_penalty[k] * hydrogen_shortfall[k,w]
    for k in priced_hydrogen_target for w in period)

constraints:
  electrolyser_gives_no_power:
    doc: An electrolyser only draws.
    for: g in hydrogen_plant, t in hour
    holds: output[g,t] == 0
  electrolysis_limit:
    doc: The draw stays within the capacity that is available.
    for: g in hydrogen_plant, t in hour
    holds: electrolysis[g,t] <= availability[g,t] * capacity[g]
  electrolysis_floor:
    doc: An electrolyser always runs at its minimum or above.
    for: g in hydrogen_plant, t in hour
    where: min_electrolysis[g] > 0
    holds: electrolysis[g,t] >= min_electrolysis[g] * capacity[g]
  electrolysis_ramp_up:
    when: [ramping]
    doc: The draw rises by at most a share of capacity.
    for: g in hydrogen_plant, t in hour
    holds: electrolysis[g,t] - electrolysis[g,t-1] <= ramp_up[g] * step_length * capacity[g]
    hint: lazy
  electrolysis_ramp_down:
    when: [ramping]
    doc: The draw falls by at most a share of capacity.
    for: g in hydrogen_plant, t in hour
    holds: electrolysis[g,t-1] - electrolysis[g,t] <= ramp_down[g] * step_length * capacity[g]
    hint: lazy
  hydrogen_target_is_met:
    doc: The hydrogen that counts, with any shortfall that is paid for, reaches the target.
    for: k in hydrogen_target
    holds: >-
      sum(hour_weight[t] * electrolysis[g,t] / energy_per_tonne[g]
      for g in hydrogen_plant for t in hour if counts_for_hydrogen[k,g])
      + sum(hydrogen_shortfall[k,w] for w in period if k in priced_hydrogen_target)
      >= hydrogen_mass[k]
    price: {table: hydrogen_target_prices}

costs:
  hydrogen_sales:
    doc: 'What the hydrogen earns, as a negative cost.'
    is: >-
      -sum(hour_weight[t] * hydrogen_value[g] * electrolysis[g,t] / energy_per_tonne[g]
      for g in hydrogen_plant for t in hour)

checks:
  electrolyser_is_nothing_else:
    for: g in hydrogen_plant
    holds: >-
      not storage[g] and not hydro[g] and not unit_commitment[g] and g not in flexible_load
      and g not in must_run_plant and g not in reserve_provider and min_output[g] == 0
    message: >-
      {g} is flagged electrolyser, so it can have no other kind's flag, no reserves and no
      min_output. Its least draw is min_electrolysis.
  hydrogen_target_has_plants:
    level: notice
    for: k in hydrogen_target
    holds: sum(1 for g in hydrogen_plant if counts_for_hydrogen[k,g]) > 0
    message: No electrolyser counts towards the target {k}. Flag some in counts_for_hydrogen.csv.

figures:
  hydrogen_made:
    title: Hydrogen made
    doc: Hydrogen that the electrolysers make in the year.
    is: >-
      sum(hour_weight[t] * electrolysis[g,t] / energy_per_tonne[g]
      for g in hydrogen_plant for t in hour)
    unit: t
  hydrogen_missed:
    title: Hydrogen target missed
    doc: The target is missed by this much, which is paid for at hydrogen_penalty.
    for: k in priced_hydrogen_target
    is: sum(hydrogen_shortfall[k,w] for w in period)
    unit: t
    show: nonzero
    warn: true
