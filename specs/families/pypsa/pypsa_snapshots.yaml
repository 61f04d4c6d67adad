family: pypsa_snapshots
title: Snapshots as in PyPSA
doc: >-
  A step is a snapshot, and has three weightings of its own: for costs, for the levels of stores, and
  for limits on energy. The periods only cut the snapshots into pieces, and none wraps around.
requires:
  carriers: its nodes are the buses
excludes:
  system: its zones and resources know no weightings

parameters:
  objective_weighting:
    {over: [hour], unit: h, min: 0, default: 1, symbol: '\omega^{\mathrm{obj}}',
     doc: Time for which the snapshot counts in costs.}
  store_weighting:
    {over: [hour], unit: h, min: 0, default: 1, symbol: '\omega^{\mathrm{sto}}',
     doc: Time that passes in the snapshot for a store.}
  generator_weighting:
    {over: [hour], unit: h, min: 0, default: 1, symbol: '\omega^{\mathrm{gen}}',
     doc: Time for which the snapshot counts in limits on energy.}

expressions:
  weighted_hours:
    doc: Time for which the period's own snapshots count.
    symbol: 'H^{\mathrm{obj}}'
    for: w in period
    is: sum(objective_weighting[t] for t in hours_in(w))
  recurrence:
    doc: How often the period counts. It is 1 unless other periods are left out.
    symbol: '\rho^{\mathrm{rec}}'
    for: w in period
    is: weight[w] / weighted_hours[w] if weighted_hours[w] > 0 else 1
  cost_weight:
    doc: Time in the year for which the snapshot's costs are paid.
    symbol: '\omega^{\mathrm{cost}}'
    for: t in hour
    is: recurrence[period_of[t]] * objective_weighting[t]
  energy_weight:
    doc: Time in the year for which the snapshot's energy counts.
    symbol: '\omega^{\mathrm{en}}'
    for: t in hour
    is: recurrence[period_of[t]] * generator_weighting[t]

replaces:
  node_balance:
    doc: Supply meets demand. The dual is the node's price.
    for: n in node, t in hour
    holds: node_supply[n,t] == node_demand[n,t]
    price: {table: node_prices, per: 'cost_weight[t]'}
