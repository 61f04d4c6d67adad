family: carbon_capture
title: Carbon capture
doc: >-
  A plant captures a share of the CO2 that its emission factors give, and pays to store it. The CO2
  of biomass came from the air, so what such a plant captures counts as negative emissions.
requires:
  dispatch: capture lowers its emissions

sets:
  capturing_plant:
    for: g in resource
    where: capture_share[g] > 0 or start_capture_share[g] > 0 or biomass[g]
    symbol: '\mathcal{G}^{\mathrm{ccs}}'
    doc: Plants that capture CO2 or burn biomass.

parameters:
  capture_share:
    {over: [resource], unit: '', min: 0, max: 1, default: 0, symbol: '\chi^{\mathrm{ccs}}',
     doc: Share of the CO2 of running that is captured.}
  start_capture_share:
    {over: [resource], unit: '', min: 0, max: 1, default: 0, symbol: '\chi^{\mathrm{start}}',
     doc: Share of the CO2 of start-up fuel that is captured.}
  co2_storage_cost:
    {over: [resource], unit: USD/t, default: 0, symbol: 'c^{\mathrm{ccs}}',
     doc: Cost of storing captured CO2. A subsidy is negative.}
  biomass:
    {over: [resource], type: flag, default: false, symbol: '\chi^{\mathrm{bio}}',
     doc: The fuel's CO2 came from the air.}

expressions:
  capture_rate:
    doc: CO2 captured in an hour.
    symbol: 'M^{\mathrm{ccs}}'
    for: g in capturing_plant, t in hour
    is: capture_share[g] * emission_factor[g] * output[g,t]
  uptake_rate:
    doc: CO2 that the biomass burnt in an hour took from the air.
    symbol: 'M^{\mathrm{bio}}'
    for: g in capturing_plant, t in hour
    is: biomass[g] * emission_factor[g] * output[g,t]

adds:
  emission_rate:
    for: g in capturing_plant, t in hour
    is: -capture_rate[g,t] - uptake_rate[g,t]
  capture_rate:
    when: [start_fuel, unit_commitment]
    for: g in capturing_plant & committed, t in hour
    is: start_capture_share[g] * start_emission_factor[g] * start_rate[g,t]
  uptake_rate:
    when: [start_fuel, unit_commitment]
    for: g in capturing_plant & committed, t in hour
    is: biomass[g] * start_emission_factor[g] * start_rate[g,t]

costs:
  co2_storage:
    doc: Cost of storing what is captured.
    is: >-
      sum(hour_weight[t] * co2_storage_cost[g] * capture_rate[g,t] for g in capturing_plant
      for t in hour)

figures:
  captured_co2:
    title: CO2 captured
    doc: CO2 captured in the year.
    is: sum(hour_weight[t] * capture_rate[g,t] for g in capturing_plant for t in hour)
    unit: t
