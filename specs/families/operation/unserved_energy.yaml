family: unserved_energy
title: Unserved energy
doc: >-
  Demand may go unserved, in segments that each have a size and a price. With this family off, all
  demand must be met.
requires:
  dispatch: unserved energy enters the zones' balance

sets:
  segment: {index: s, symbol: '\mathcal{S}', doc: Segments of demand that may go unserved.}

parameters:
  max_unserved_share:
    {over: [segment], unit: '', min: 0, max: 1, symbol: '\bar{y}',
     doc: 'Size of the segment, as a share of demand.'}
  unserved_cost:
    {over: [segment], unit: USD/MWh, min: 0, symbol: 'c^{\mathrm{uns}}',
     doc: Cost of leaving the segment unserved.}
  extra_unserved_cost:
    over: [segment, zone, hour]
    unit: USD/MWh
    default: 0
    symbol: '\tilde{c}^{\mathrm{uns}}'
    doc: Further cost of unserved energy that differs by zone and hour.

variables:
  unserved:
    {for: 's in segment, z in zone, t in hour', min: 0, unit: MW, symbol: 'y',
     doc: Demand left unserved.}

adds:
  supply:
    for: z in zone, t in hour
    is: sum(unserved[s,z,t] for s in segment)

constraints:
  unserved_limit:
    label: A8
    doc: A segment is a share of the hour's demand, and is empty where demand is negative.
    for: s in segment, z in zone, t in hour
    holds: unserved[s,z,t] <= max_unserved_share[s] * max(demand[z,t], 0)

costs:
  unserved:
    label: A21
    doc: Cost of the demand left unserved.
    is: >-
      sum(hour_weight[t] * (unserved_cost[s] + extra_unserved_cost[s,z,t]) * unserved[s,z,t]
      for s in segment for z in zone for t in hour)

checks:
  shedding_has_weight:
    level: notice
    for: w in period
    holds: weight[w] > 0
    message: >-
      Period {w} has a weight of 0, so its demand is shed for nothing and no capacity is kept for
      it. Give it a weight of at least its own hours.

figures:
  unserved_energy:
    title: Unserved energy
    doc: Demand left unserved in the year.
    is: sum(hour_weight[t] * unserved[s,z,t] for s in segment for z in zone for t in hour)
    unit: MWh
