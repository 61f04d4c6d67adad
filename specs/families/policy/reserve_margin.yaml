family: reserve_margin
title: Capacity reserve margin
doc: >-
  In every hour, the firm supply of a region exceeds its demand by a margin. A region is any group
  of zones, and regions may overlap.
requires:
  dispatch: firm supply depends on availability and output

sets:
  reserve_region: {index: r, symbol: '\mathcal{R}', doc: Regions that keep a reserve margin.}
  priced_reserve_region:
    for: r in reserve_region
    where: given(reserve_margin_penalty[r])
    symbol: '\mathcal{R}^{\mathrm{soft}}'
    doc: Regions that may pay for a shortfall.

parameters:
  reserve_margin:
    over: [reserve_region, zone]
    unit: ''
    min: 0
    default: none
    symbol: '\beta^{\mathrm{crm}}'
    doc: Margin above the zone's demand. It is blank for a zone outside the region.
  capacity_credit:
    {over: [reserve_region, resource], unit: '', min: 0, max: 1, default: 0, symbol: '\chi',
     doc: Share of the resource's firm power that the region counts.}
  credit_on_nameplate:
    {over: [resource], type: flag, default: false, symbol: '\chi^{\mathrm{name}}',
     doc: 'The plant''s whole capacity is firm, whatever its availability.'}
  import_credit:
    when: [transmission]
    over: [reserve_region, line]
    unit: ''
    min: 0
    max: 1
    default: 0
    symbol: '\chi^{K}'
    doc: Share of the line's flow into the region that counts. Flow out of it counts against.
  demand_response:
    when: [unserved_energy]
    over: [segment]
    type: flag
    default: false
    symbol: '\chi^{\mathrm{dr}}'
    doc: What the segment sheds counts as firm supply.
  reserve_margin_penalty:
    {over: [reserve_region], unit: USD/MWh, min: 0, default: none, symbol: 'c^{\mathrm{crm}}',
     doc: 'Cost of a shortfall. Where it is blank, none is allowed.'}

variables:
  margin_shortfall:
    for: r in priced_reserve_region, t in hour
    min: 0
    unit: MW
    symbol: '\sigma^{\mathrm{crm}}'
    doc: Firm supply that is lacking.

expressions:
  in_reserve_region:
    doc: 1 for a zone of the region, and 0 for any other.
    symbol: 'I^{\mathrm{crm}}'
    for: r in reserve_region, z in zone
    is: 1 if given(reserve_margin[r,z]) else 0
  firm_power:
    doc: >-
      A plant offers what is available. A store, a reservoir or shifted demand offers its net
      output.
    symbol: 'p^{\mathrm{firm}}'
    for: g in resource, t in hour
    is: >-
      (output[g,t] if storage[g] or hydro[g] or g in flexible_load
      else (1 if credit_on_nameplate[g] else availability[g,t]) * capacity[g])
      - (charge[g,t] if g in store else 0)
  firm_supply:
    doc: Firm power, net imports and demand response, as the region credits them.
    symbol: 'S^{\mathrm{firm}}'
    for: r in reserve_region, t in hour
    is: >-
      sum(capacity_credit[r,g] * firm_power[g,t] for g in resource if capacity_credit[r,g] != 0)
      + sum(import_credit[r,l] * flow[l,t]
      * (in_reserve_region[r,to_zone[l]] - in_reserve_region[r,from_zone[l]]) for l in line)
      + sum(in_reserve_region[r,z] * unserved[s,z,t]
      for s in segment for z in zone if demand_response[s])

adds:
  penalties: >-
    sum(hour_weight[t] * reserve_margin_penalty[r] * margin_shortfall[r,t]
    for r in priced_reserve_region for t in hour)

constraints:
  firm_supply_margin:
    doc: Firm supply, with any shortfall that is paid for, covers demand and the margin.
    for: r in reserve_region, t in hour
    holds: >-
      firm_supply[r,t] + (margin_shortfall[r,t] if r in priced_reserve_region else 0)
      >= sum((1 + reserve_margin[r,z]) * demand[z,t] for z in zone if given(reserve_margin[r,z]))
    price: {table: reserve_margin_prices, per: 'hour_weight[t]'}

checks:
  region_has_zones:
    for: r in reserve_region
    holds: sum(in_reserve_region[r,z] for z in zone) > 0
    message: >-
      The reserve region {r} has no zone. Give each of its zones a margin in reserve_margin.csv.
  region_credits_something:
    level: notice
    for: r in reserve_region
    holds: sum(capacity_credit[r,g] for g in resource) > 0
    message: >-
      No resource counts towards the margin of {r}. Give the shares that count in
      capacity_credit.csv.

figures:
  greatest_margin_shortfall:
    title: Reserve margin shortfall
    doc: >-
      The margin is missed by this much in the worst hour, which is paid for at
      reserve_margin_penalty.
    for: r in priced_reserve_region
    is: max(margin_shortfall[r,t] for t in hour)
    unit: MW
    show: nonzero
    warn: true
