family: hourly_matching
title: Hourly matching
doc: >-
  In each zone and hour, chosen resources supply all that chosen electrolysers draw, and a share of
  the zone's demand. A chosen store must charge from that supply too.
requires:
  dispatch: it matches its output

parameters:
  matched:
    {over: [resource], type: flag, default: false, symbol: '\chi^{\mathrm{mat}}',
     doc: What the resource supplies or draws takes part in the matching.}
  matched_demand_share:
    {over: [zone], unit: '', min: 0, max: 1, default: 0, symbol: '\beta^{\mathrm{mat}}',
     doc: Share of the zone's demand that must be matched.}

expressions:
  matched_supply:
    doc: Net power of the resources that take part.
    symbol: 'S^{\mathrm{mat}}'
    for: z in zone, t in hour
    is: >-
      sum(output[g,t] - (charge[g,t] if g in store else 0)
      - (electrolysis[g,t] if g in hydrogen_plant else 0)
      for g in resource if zone[g] == z and matched[g])

constraints:
  supply_is_matched:
    doc: That net power covers the share of demand.
    for: z in zone, t in hour
    holds: matched_supply[z,t] >= matched_demand_share[z] * demand[z,t]
    price: {table: matching_prices, per: 'hour_weight[t]'}

checks:
  matching_has_supply:
    level: notice
    holds: sum(1 for g in resource - hydrogen_plant if matched[g]) > 0
    message: Hourly matching is on, but no resource that supplies power is flagged matched.
