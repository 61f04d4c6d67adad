family: start_fuel
title: Start-up fuel
doc: >-
  Starting a committed unit burns fuel, at the price of that hour, and emits CO2. With unit
  commitment off, nothing starts.
requires:
  dispatch: starts add to its emissions

parameters:
  start_fuel:
    {over: [resource], unit: MMBtu/MW, min: 0, default: 0, symbol: '\gamma^{\mathrm{start}}',
     doc: Fuel burnt for each MW that is started.}
  start_emission_factor:
    {over: [resource], unit: t/MW, default: 0, symbol: '\varepsilon^{\mathrm{start}}',
     doc: CO2 emitted for each MW that is started.}

expressions:
  start_rate:
    when: [unit_commitment]
    doc: Capacity started in an hour.
    symbol: 'X'
    for: g in committed, t in hour
    is: size[g] * started[g,t] / step_length

adds:
  start:
    when: [unit_commitment]
    is: >-
      sum(hour_weight[t] * start_fuel[g] * fuel_price[fuel[g],t] * start_rate[g,t]
      for g in committed for t in hour if given(fuel[g]))
  emission_rate:
    when: [unit_commitment]
    for: g in committed, t in hour
    is: start_emission_factor[g] * start_rate[g,t]

checks:
  start_fuel_has_a_price:
    level: notice
    for: g in committed
    holds: start_fuel[g] == 0 or given(fuel[g])
    message: '{g} has start_fuel but no fuel, so the fuel of its starts costs nothing.'
