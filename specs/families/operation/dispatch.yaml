family: dispatch
title: Dispatch and balance
doc: >-
  In every hour, each zone's supply meets its demand. Other families add their own terms to the
  supply and to the emissions.
requires:
  system: it declares the zones and resources

parameters:
  availability:
    {over: [resource, hour], unit: '', min: 0, max: 2, default: 1, symbol: '\alpha',
     doc: Share of capacity that can run.}
  min_output:
    {over: [resource], unit: '', min: 0, max: 1, default: 0, symbol: '\mu',
     doc: 'Least output, as a share of capacity.'}
  variable_om_cost:
    {over: [resource], unit: USD/MWh, default: 0, symbol: 'c^{\mathrm{om}}',
     doc: Running cost apart from fuel. A subsidy is negative.}
  extra_variable_cost:
    {over: [resource, hour], unit: USD/MWh, default: 0, symbol: '\tilde{c}^{\mathrm{om}}',
     doc: Further running cost that differs by hour.}
  heat_rate:
    {over: [resource], unit: MMBtu/MWh, min: 0, default: 0, symbol: '\gamma',
     doc: Fuel burnt for each unit of output.}
  emission_factor:
    {over: [resource], unit: t/MWh, default: 0, symbol: '\varepsilon',
     doc: CO2 emitted for each unit of output. It may be negative.}

variables:
  output:
    {for: 'g in resource, t in hour', min: 0, unit: MW, symbol: 'p',
     doc: Power generated or discharged.}

expressions:
  variable_cost:
    doc: Running cost, with fuel at the hour's price.
    symbol: 'c^{\mathrm{var}}'
    for: g in resource, t in hour
    is: >-
      variable_om_cost[g] + extra_variable_cost[g,t]
      + (heat_rate[g] * fuel_price[fuel[g],t] if given(fuel[g]) else 0)
  supply:
    doc: Net power delivered to the zone.
    symbol: 'S'
    for: z in zone, t in hour
    is: sum(output[g,t] for g in resource if zone[g] == z)
  emission_rate:
    doc: CO2 emitted by the resource in an hour.
    symbol: 'M'
    for: g in resource, t in hour
    is: emission_factor[g] * output[g,t]

constraints:
  balance:
    label: A4
    doc: Supply meets demand. The dual is the zone's price.
    for: z in zone, t in hour
    holds: supply[z,t] == demand[z,t]
    price: {table: prices, per: 'hour_weight[t]'}
  output_limit:
    label: A5a
    doc: Output stays within the capacity that is available.
    for: g in resource - committed, t in hour
    holds: output[g,t] <= availability[g,t] * capacity[g]
  output_floor:
    label: A6a
    doc: A plant that is not committed always runs at its minimum output or above.
    for: g in resource - committed, t in hour
    where: min_output[g] > 0 and not storage[g] and not hydro[g]
    holds: output[g,t] >= min_output[g] * capacity[g]
  idle_store:
    when: [not storage]
    doc: Without the storage family, a store has nothing to discharge.
    for: g in resource, t in hour
    where: storage[g]
    holds: output[g,t] == 0
  idle_reservoir:
    when: [not hydro]
    doc: Without the hydro family, a hydro plant has no water.
    for: g in resource, t in hour
    where: hydro[g]
    holds: output[g,t] == 0

costs:
  variable:
    label: A20
    doc: Running costs and fuel.
    is: sum(hour_weight[t] * variable_cost[g,t] * output[g,t] for g in resource for t in hour)

checks:
  store_with_storage_off:
    when: [not storage]
    level: notice
    for: g in resource
    holds: not storage[g]
    message: '{g} is flagged storage, but the storage family is off, so it stands idle.'
  reservoir_with_hydro_off:
    when: [not hydro]
    level: notice
    for: g in resource
    holds: not hydro[g]
    message: '{g} is flagged hydro, but the hydro family is off, so it stands idle.'
  always_running_with_commitment_off:
    when: [not unit_commitment]
    level: notice
    for: g in resource
    where: unit_commitment[g] and not storage[g] and not hydro[g]
    holds: min_output[g] == 0
    message: >-
      With unit commitment off, {g} cannot shut down: it must run at min_output of its capacity in
      every hour. Set its min_output to 0 if that is not meant.
  availability_within_capacity:
    level: notice
    for: g in resource
    holds: max(availability[g,t] for t in hour) <= 1
    message: >-
      {g} has an availability above 1 in some hour, so it can generate more than its capacity.
  floor_within_availability:
    level: notice
    for: g in resource - committed
    where: not storage[g] and not hydro[g]
    holds: min_output[g] <= min(availability[g,t] for t in hour)
    message: >-
      {g} has a min_output above its availability in some hour, which only a capacity of 0 can
      meet. Lower its min_output, or raise its availability.
  heat_rate_has_fuel:
    level: notice
    for: g in resource
    holds: heat_rate[g] == 0 or given(fuel[g])
    message: >-
      {g} has a heat_rate but no fuel, so what it burns costs nothing. Name its fuel, or clear its
      heat_rate.
  fuel_has_heat_rate:
    level: notice
    for: g in resource
    where: given(fuel[g])
    holds: heat_rate[g] > 0
    message: '{g} has a fuel but no heat_rate, so it runs without burning any. Give it a heat_rate.'

figures:
  generation:
    title: Generation
    doc: Energy generated or discharged in the year.
    for: g in resource
    is: sum(hour_weight[t] * output[g,t] for t in hour)
    unit: MWh
    show: never
  emissions:
    title: Emissions
    doc: CO2 emitted in the year.
    is: >-
      sum(hour_weight[t] * emission_rate[g,t] for g in resource for t in hour)
      + sum(converter_emissions[v] for v in converter)
    unit: t
  renewable_share:
    title: Renewable share
    doc: Output of the resources flagged rps_eligible, as a share of the year's demand.
    where: served > 0
    is: >-
      quantity(100, '%') / served
      * sum(hour_weight[t] * output[g,t] for g in resource for t in hour if rps_eligible[g])
    unit: '%'
