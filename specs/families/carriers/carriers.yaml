family: carriers
title: Other carriers
doc: >-
  A node is one carrier in one place, such as hydrogen on the coast, and has a balance in every
  hour. Amounts are in the carrier's own unit, and flows in that unit for each hour. Converters,
  tanks and pipes add their terms to a node's supply.

sets:
  carrier: {index: a, optional: true, symbol: '\mathcal{A}', doc: Carriers other than power.}
  node: {index: n, optional: true, symbol: '\mathcal{N}', doc: Balances of one carrier each.}
  yearly_node:
    {for: n in node, where: 'yearly_node_demand[n] > 0', symbol: '\mathcal{N}^{\mathrm{year}}',
     doc: Nodes with a demand that may be met at any time of the year.}
  shedding_node:
    {for: n in node, where: 'given(node_unserved_cost[n])', symbol: '\mathcal{N}^{\mathrm{uns}}',
     doc: Nodes whose demand may go unserved.}

parameters:
  carrier_unit:
    {over: [carrier], type: text, default: MWh, doc: Unit in which the carrier is counted.}
  carrier: {over: [node], type: map, to: carrier, doc: Carrier that the node balances.}
  node_demand:
    {over: [node, hour], default: 0, symbol: 'D^{\mathrm{node}}',
     doc: Flow that is demanded. It may be negative.}
  yearly_node_demand:
    {over: [node], min: 0, default: 0, symbol: 'D^{\mathrm{node},\mathrm{year}}',
     doc: Further amount that is demanded at any time of the year.}
  node_unserved_cost:
    {over: [node], min: 0, default: none, symbol: 'c^{\mathrm{node}}',
     doc: 'Cost of a unit of demand left unserved. Where it is blank, all must be met.'}

variables:
  node_delivery:
    {for: 'n in yearly_node, t in hour', min: 0, symbol: 'd^{\mathrm{node}}',
     doc: Flow that goes towards the yearly demand.}
  node_unserved:
    {for: 'n in shedding_node, t in hour', min: 0, symbol: 'y^{\mathrm{node}}',
     doc: Demand left unserved.}

expressions:
  node_supply:
    doc: Net flow that reaches the node's hourly demand.
    symbol: 'S^{\mathrm{node}}'
    for: n in node, t in hour
    is: >-
      (node_unserved[n,t] if n in shedding_node else 0)
      - (node_delivery[n,t] if n in yearly_node else 0)

constraints:
  node_balance:
    doc: Supply meets demand. The dual is the node's price.
    for: n in node, t in hour
    holds: node_supply[n,t] == node_demand[n,t]
    price: {table: node_prices, per: 'hour_weight[t]'}
  yearly_delivery:
    doc: The year's deliveries meet the yearly demand. The dual is its price.
    for: n in yearly_node
    holds: sum(hour_weight[t] * node_delivery[n,t] for t in hour) == yearly_node_demand[n]
    price: {table: yearly_node_prices}
  node_unserved_limit:
    doc: No more goes unserved than is demanded.
    for: n in shedding_node, t in hour
    holds: >-
      node_unserved[n,t]
      <= max(node_demand[n,t], 0) + (node_delivery[n,t] if n in yearly_node else 0)

costs:
  # Carriers need no power system beside them.
  fixed: {when: [not system], is: '0', doc: Yearly cost of the capacity that is kept.}
  variable: {when: [not dispatch], is: '0', doc: Running costs.}
  carriers_unserved:
    doc: Cost of the demand for other carriers that is left unserved.
    is: >-
      sum(hour_weight[t] * node_unserved_cost[n] * node_unserved[n,t]
      for n in shedding_node for t in hour)

checks:
  some_node_exists:
    level: notice
    holds: sum(1 for n in node) > 0
    message: Other carriers are on, but there is no node. List them in nodes.csv.
  node_demand_has_a_source:
    level: notice
    for: n in node
    where: yearly_node_demand[n] + sum(hour_weight[t] * node_demand[n,t] for t in hour) > 0
    holds: >-
      sum(1 for m in port if port_node[m] == n)
      + sum(1 for i in pipe if n == from_node[i] or n == to_node[i])
      + sum(1 for b in tank if tank_node[b] == n) > 0
    message: >-
      The node {n} has a demand, but nothing is joined to it. Give a converter a port there, and
      switch the family converters on.

figures:
  node_consumption:
    title: Demand met at the node
    doc: 'Demand of both kinds that is met in the year, in the carrier''s unit.'
    for: n in node
    is: >-
      yearly_node_demand[n] + sum(hour_weight[t]
      * (node_demand[n,t] - (node_unserved[n,t] if n in shedding_node else 0)) for t in hour)
    show: never
  unserved_at_node:
    title: Unserved at the node
    doc: 'This much of the node''s demand is left unserved in the year, in the carrier''s unit.'
    for: n in shedding_node
    is: sum(hour_weight[t] * node_unserved[n,t] for t in hour)
    show: nonzero
    warn: true
