family: co2_limits
title: CO2 limits over groups of zones
doc: >-
  Each limit caps the year's emissions in its zones. It allows a mass, plus a rate on the demand
  served there, plus a rate on what is generated there. It is hard unless it has a penalty.
requires:
  dispatch: the limits count its emissions

sets:
  co2_limit: {index: c, symbol: '\mathcal{C}', doc: CO2 limits.}
  priced_co2_limit:
    {for: c in co2_limit, where: 'given(co2_limit_penalty[c])',
     symbol: '\mathcal{C}^{\mathrm{pen}}', doc: CO2 limits that may be exceeded at a price.}

parameters:
  co2_limit_covers:
    {over: [co2_limit, zone], type: flag, default: false, symbol: '\chi^{\mathrm{cov}}',
     doc: The zone's emissions count towards the limit.}
  co2_mass:
    {over: [co2_limit], unit: t, default: 0, symbol: '\bar{M}', doc: Emissions allowed in the year.}
  co2_demand_rate:
    {over: [co2_limit, zone], unit: t/MWh, default: 0, symbol: '\beta^{\mathrm{dem}}',
     doc: Emissions allowed for each unit of demand served.}
  co2_generation_rate:
    {over: [co2_limit, zone], unit: t/MWh, default: 0, symbol: '\beta^{\mathrm{gen}}',
     doc: Emissions allowed for each unit generated.}
  co2_counts_storage_losses:
    {over: [co2_limit], type: flag, default: false, symbol: '\chi^{\mathrm{lim,sto}}',
     doc: What the zones' stores lose counts as demand served.}
  co2_limit_penalty:
    {over: [co2_limit], unit: USD/t, min: 0, default: none, symbol: 'c^{\mathrm{lim}}',
     doc: Cost of exceeding the limit. Blank makes the limit hard.}

variables:
  co2_overrun:
    {for: 'c in priced_co2_limit, w in period', min: 0, unit: t, symbol: '\sigma^{\mathrm{lim}}',
     doc: The period's part of the year's excess.}

expressions:
  co2_earned:
    doc: Emissions that the zone's demand and generation allow in an hour.
    symbol: 'M^{\mathrm{rate}}'
    for: c in co2_limit, z in zone, t in hour
    is: >-
      co2_demand_rate[c,z] * (demand[z,t] - sum(unserved[s,z,t] for s in segment)
      + sum(charge[g,t] - output[g,t] for g in store
      if zone[g] == z and co2_counts_storage_losses[c]))
      + co2_generation_rate[c,z] * sum(output[g,t] for g in resource - store - flexible_load
      if zone[g] == z)

adds:
  penalties: sum(co2_limit_penalty[c] * co2_overrun[c,w] for c in priced_co2_limit for w in period)

constraints:
  within_co2_limit:
    doc: The zones' emissions, less any excess that is paid for, stay within what is allowed.
    for: c in co2_limit
    holds: >-
      sum(hour_weight[t] * emission_rate[g,t] for g in resource for t in hour
      if co2_limit_covers[c,zone[g]])
      + sum(converter_emissions[v] for v in converter
      if given(converter_zone[v]) and co2_limit_covers[c,converter_zone[v]])
      - sum(co2_overrun[c,w] for w in period if c in priced_co2_limit)
      <= co2_mass[c] + sum(hour_weight[t] * co2_earned[c,z,t] for z in zone for t in hour
      if co2_limit_covers[c,z])
    price: {table: co2_limit_prices}

checks:
  co2_limit_has_zones:
    level: notice
    for: c in co2_limit
    holds: sum(1 for z in zone if co2_limit_covers[c,z]) > 0
    message: >-
      The CO2 limit {c} covers no zone, so it limits nothing. Flag its zones in
      co2_limit_covers.csv.

figures:
  co2_above_limit:
    title: CO2 above the limit
    doc: The limit is exceeded by this much, which is paid for at co2_limit_penalty.
    for: c in priced_co2_limit
    is: sum(co2_overrun[c,w] for w in period)
    unit: t
    show: nonzero
    warn: true
