family: pypsa_global_constraints
title: Global constraints
doc: >-
  A global constraint holds a sum of terms between two totals, in each year or over all stages. A term
  counts an asset's energy, fuel, capacity or closing level. So one form serves limits on CO2, on
  energy, on expansion and on growth.
requires:
  pypsa_converters: it counts their throughput
  pypsa_storage: it counts their levels

sets:
  global_constraint:
    {index: k, optional: true, symbol: '\mathcal{K}^{\mathrm{glob}}', doc: Global constraints.}
  term: {index: j, optional: true, symbol: '\mathcal{J}^{\mathrm{term}}', doc: Their terms.}

parameters:
  min_total:
    {over: [global_constraint], default: none, symbol: 'G^{\min}', doc: Least sum of the terms.}
  max_total:
    {over: [global_constraint], default: none, symbol: 'G^{\max}', doc: Greatest sum of the terms.}
  over_all_stages:
    {over: [global_constraint], type: flag, default: false,
     doc: The terms of all stages are summed. The totals are those of the first.}
  global_constraint:
    {over: [term], type: map, to: global_constraint, doc: Constraint that has the term.}
  term_converter:
    {over: [term], type: map, to: converter, default: none, doc: Converter that the term counts.}
  term_tank: {over: [term], type: map, to: tank, default: none, doc: Or the tank that it counts.}
  per_throughput:
    {over: [term], default: 0, symbol: 'g^{u}', doc: What a unit of the year's throughput counts.}
  per_fuel:
    {over: [term], default: 0, symbol: 'g^{\mathrm{fuel}}',
     doc: What a unit of the year's fuel counts.}
  per_capacity: {over: [term], default: 0, symbol: 'g^{P}', doc: What a unit of capacity counts.}
  per_closing_level:
    {over: [term], default: 0, symbol: 'g^{e}', doc: What a unit that a tank has left counts.}
  fuel_efficiency:
    {over: [converter, hour], unit: '', above: 0, default: 1, symbol: '\eta^{\mathrm{fuel}}',
     doc: Throughput for each unit of fuel.}

expressions:
  term_value:
    doc: What the term counts in the year.
    symbol: 'G^{\mathrm{term}}'
    for: j in term
    is: >-
      per_capacity[j] * converter_capacity[term_converter[j]]
      + (sum(energy_weight[t] * throughput[term_converter[j],t]
      * (per_throughput[j] + per_fuel[j] / fuel_efficiency[term_converter[j],t]) for t in hour)
      if per_throughput[j] != 0 or per_fuel[j] != 0 else 0)
      if given(term_converter[j]) else per_capacity[j] * tank_capacity[term_tank[j]]
      + per_closing_level[j]
      * sum(is_last_period[w] * tank_level[term_tank[j],last_hour[w]] for w in period)
  is_last_period:
    {doc: 1 for the period that closes the year., symbol: '\chi^{\mathrm{last}}', for: w in period,
     is: 1 if w >= w+1 else 0}
  global_total:
    doc: Sum of the year's terms.
    symbol: 'G'
    for: k in global_constraint
    is: sum(term_value[j] for j in term if global_constraint[j] == k)

constraints:
  global_limit:
    doc: The year's sum is at most its limit.
    for: k in global_constraint
    where: not over_all_stages[k]
    holds: global_total[k] <= max_total[k]
  global_floor:
    doc: It is at least its floor.
    for: k in global_constraint
    where: not over_all_stages[k]
    holds: global_total[k] >= min_total[k]
  pathway_limit:
    doc: The sum over the stages is at most its limit, in each future.
    for: k in global_constraint, f in future
    where: >-
      sum(1 for s in stage - later_stage if at(s, f, over_all_stages[k] and given(max_total[k]))) > 0
    holds: >-
      sum(at(s, f, global_total[k] if over_all_stages[k] else 0) for s in stage)
      <= sum(at(s, f, max_total[k]) for s in stage - later_stage)
  pathway_floor:
    doc: It is at least its floor.
    for: k in global_constraint, f in future
    where: >-
      sum(1 for s in stage - later_stage if at(s, f, over_all_stages[k] and given(min_total[k]))) > 0
    holds: >-
      sum(at(s, f, global_total[k] if over_all_stages[k] else 0) for s in stage)
      >= sum(at(s, f, min_total[k]) for s in stage - later_stage)

checks:
  term_has_one_asset:
    for: j in term
    holds: >-
      (given(term_converter[j]) or given(term_tank[j]))
      and not (given(term_converter[j]) and given(term_tank[j]))
    message: The term {j} needs either a term_converter or a term_tank. Give exactly one.
