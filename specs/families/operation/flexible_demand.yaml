family: flexible_demand
title: Flexible demand
doc: >-
  Part of a zone's demand may be met earlier or later in the same period. A flexible resource's
  output is the demand that it takes out of a step, up to its available capacity, and all of that
  is made up at other times.
requires:
  dispatch: shifted demand enters the zones' balance

sets:
  flexible_load:
    {for: g in resource, where: 'flexible[g]', symbol: '\mathcal{G}^{\mathrm{flex}}',
     doc: Demand that can be shifted.}

parameters:
  flexible:
    {over: [resource], type: flag, default: false, doc: The resource is demand that can be shifted.}
  max_delay:
    {over: [resource], unit: h, min: 0, default: 0, symbol: '\tau^{\mathrm{del}}',
     doc: Longest time by which demand is put off.}
  max_advance:
    {over: [resource], unit: h, min: 0, default: 0, symbol: '\tau^{\mathrm{adv}}',
     doc: Longest time by which demand is brought forward.}
  shift_efficiency:
    {over: [resource], unit: '', above: 0, default: 1, symbol: '\eta^{\mathrm{flex}}',
     doc: Demand made up for each unit of energy drawn at the other time.}
  max_make_up:
    {over: [resource], unit: '', min: 0, default: none, symbol: '\bar{q}^{\mathrm{flex}}',
     doc: 'Fastest making up of demand, as a share of capacity.'}
  make_up_cost:
    {over: [resource], unit: USD/MWh, default: 0, symbol: 'c^{\mathrm{flex}}',
     doc: Cost of the energy drawn to make up demand.}

variables:
  make_up:
    {for: 'g in flexible_load, t in hour', min: 0, unit: MW, symbol: 'q^{\mathrm{flex}}',
     doc: Power drawn to make up shifted demand.}
  backlog:
    {for: 'g in flexible_load, t in hour', unit: MWh, symbol: 'b^{\mathrm{flex}}',
     doc: 'Demand still owed at the end of the step, or if negative, met in advance.'}

adds:
  supply:
    for: z in zone, t in hour
    is: -sum(make_up[g,t] for g in flexible_load if zone[g] == z)
  firm_power:
    when: [reserve_margin]
    for: g in flexible_load, t in hour
    is: -make_up[g,t]
  variable: >-
    sum(hour_weight[t] * make_up_cost[g] * make_up[g,t] for g in flexible_load for t in hour)

constraints:
  backlog_balance:
    doc: The backlog grows by the demand taken out, and shrinks by what is made up.
    for: g in flexible_load, t in hour
    holds: >-
      backlog[g,t] == backlog[g,t-1]
      + step_length * (output[g,t] - shift_efficiency[g] * make_up[g,t])
  make_up_limit:
    doc: Demand is made up only so fast.
    for: g in flexible_load, t in hour
    holds: shift_efficiency[g] * make_up[g,t] <= max_make_up[g] * capacity[g]
  delay_limit:
    doc: What is owed is made up, after losses, in the whole steps within the longest delay.
    for: g in flexible_load, t in hour
    holds: >-
      backlog[g,t] <= sum(step_length * shift_efficiency[g] * make_up[g,u]
      for u in following(t, floor(max_delay[g] / step_length)))
  advance_limit:
    doc: What was met in advance falls due within the longest advance.
    for: g in flexible_load, t in hour
    holds: >-
      -backlog[g,t] <= sum(step_length * output[g,u]
      for u in following(t, floor(max_advance[g] / step_length)))

checks:
  flexible_load_is_nothing_else:
    for: g in flexible_load
    holds: not storage[g] and not hydro[g] and not unit_commitment[g]
    message: '{g} is flagged flexible, and also storage, hydro or unit_commitment. Keep one flag.'
  shift_within_period:
    level: notice
    for: g in flexible_load
    holds: max(max_delay[g], max_advance[g]) <= min(hours[w] for w in period)
    message: '{g} may shift demand by more than a period, which is capped at the period''s length.'
  flexible_load_can_shift:
    level: notice
    for: g in flexible_load
    holds: max_delay[g] + max_advance[g] > 0
    message: '{g} is flagged flexible, but with no max_delay or max_advance it can shift nothing.'
  shift_in_whole_steps:
    level: notice
    for: g in flexible_load
    holds: >-
      floor(max_delay[g] / step_length) == ceil(max_delay[g] / step_length)
      and floor(max_advance[g] / step_length) == ceil(max_advance[g] / step_length)
    message: >-
      The max_delay or max_advance of {g} is not a whole number of steps, and is rounded down. Less
      than one step_length shifts nothing.
  shift_without_flag:
    level: notice
    for: g in resource - flexible_load
    holds: max_delay[g] + max_advance[g] == 0
    message: >-
      {g} has a max_delay or a max_advance but is not flagged flexible, so it generates without
      making anything up. Set its flexible flag if it is demand.
