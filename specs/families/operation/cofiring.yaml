family: cofiring
title: Several fuels in one plant
doc: >-
  A plant chooses among its fuels in each hour, and each fuel's share of the heat has limits. These
  options take the place of the plant's fuel, heat rate and emission factors.
requires:
  dispatch: the fuels are burnt for its output

sets:
  fuel_option:
    {index: o, optional: true, symbol: '\mathcal{O}', doc: Fuels that a plant may burn.}
  cofired_plant:
    for: g in resource
    where: sum(1 for o in fuel_option if option_plant[o] == g) > 0
    symbol: '\mathcal{G}^{\mathrm{mix}}'
    doc: Plants with fuel options.
  starting_option:
    when: [start_fuel, unit_commitment]
    for: o in fuel_option
    where: option_plant[o] in committed
    symbol: '\mathcal{O}^{\mathrm{start}}'
    doc: Options of the plants that start and stop.

parameters:
  option_plant: {over: [fuel_option], type: map, to: resource, doc: Plant that has the option.}
  option_fuel: {over: [fuel_option], type: map, to: fuel, doc: Fuel that the option burns.}
  option_heat_rate:
    {over: [fuel_option], unit: MMBtu/MWh, above: 0, symbol: '\gamma^{\mathrm{opt}}',
     doc: Fuel burnt for each unit of output that is made from it.}
  min_fuel_share:
    {over: [fuel_option], unit: '', min: 0, max: 1, default: 0, symbol: '\underline{\theta}',
     doc: Least share of the heat for running.}
  max_fuel_share:
    {over: [fuel_option], unit: '', min: 0, max: 1, default: 1, symbol: '\bar{\theta}',
     doc: Greatest share of the heat for running.}
  min_start_fuel_share:
    {over: [fuel_option], unit: '', min: 0, max: 1, default: 0,
     symbol: '\underline{\theta}^{\mathrm{start}}', doc: Least share of the heat for starting.}
  max_start_fuel_share:
    {over: [fuel_option], unit: '', min: 0, max: 1, default: 1,
     symbol: '\bar{\theta}^{\mathrm{start}}', doc: Greatest share of the heat for starting.}
  fuel_co2_content:
    {over: [fuel], unit: t/MMBtu, default: 0, symbol: '\varepsilon^{\mathrm{fuel}}',
     doc: 'CO2 in the fuel, where it is burnt as an option.'}

variables:
  running_fuel:
    {for: 'o in fuel_option, t in hour', min: 0, unit: MMBtu/h, symbol: 'F^{\mathrm{run}}',
     doc: Fuel burnt for output.}
  starting_fuel:
    {when: [start_fuel, unit_commitment], for: 'o in starting_option, t in hour', min: 0,
     unit: MMBtu/h, symbol: 'F^{\mathrm{start}}', doc: Fuel burnt for starts.}

expressions:
  running_heat:
    doc: All the fuel that the plant burns for output.
    symbol: 'F^{\mathrm{all}}'
    for: g in resource, t in hour
    is: sum(running_fuel[o,t] for o in fuel_option if option_plant[o] == g)
  running_co2:
    doc: CO2 in the fuel burnt for output.
    symbol: 'M^{\mathrm{run}}'
    for: g in cofired_plant, t in hour
    is: >-
      sum(fuel_co2_content[option_fuel[o]] * running_fuel[o,t]
      for o in fuel_option if option_plant[o] == g)
  starting_co2:
    doc: CO2 in the fuel burnt for starts.
    symbol: 'M^{\mathrm{start}}'
    for: g in cofired_plant, t in hour
    is: >-
      sum(fuel_co2_content[option_fuel[o]] * starting_fuel[o,t]
      for o in starting_option if option_plant[o] == g)

adds:
  variable: >-
    sum(hour_weight[t] * fuel_price[option_fuel[o],t] * running_fuel[o,t]
    for o in fuel_option for t in hour)
  start:
    when: [start_fuel, unit_commitment]
    is: >-
      sum(hour_weight[t] * fuel_price[option_fuel[o],t] * starting_fuel[o,t]
      for o in starting_option for t in hour)
  emission_rate:
    for: g in cofired_plant, t in hour
    is: running_co2[g,t] + starting_co2[g,t]
  capture_rate:
    when: [carbon_capture]
    for: g in capturing_plant & cofired_plant, t in hour
    is: capture_share[g] * running_co2[g,t] + start_capture_share[g] * starting_co2[g,t]
  uptake_rate:
    when: [carbon_capture]
    for: g in capturing_plant & cofired_plant, t in hour
    is: biomass[g] * (running_co2[g,t] + starting_co2[g,t])

replaces:
  start_fuel_has_a_price:
    when: [start_fuel]
    level: notice
    for: g in committed - cofired_plant
    holds: start_fuel[g] == 0 or given(fuel[g])
    message: '{g} has start_fuel but no fuel, so the fuel of its starts costs nothing.'

constraints:
  output_from_fuels:
    doc: The fuels make the plant's output between them.
    for: g in cofired_plant, t in hour
    holds: >-
      sum(running_fuel[o,t] / option_heat_rate[o] for o in fuel_option if option_plant[o] == g)
      == output[g,t]
  fuel_share_floor:
    doc: A fuel gives at least its least share of the heat.
    for: o in fuel_option, t in hour
    where: min_fuel_share[o] > 0
    holds: running_fuel[o,t] >= min_fuel_share[o] * running_heat[option_plant[o],t]
  fuel_share_ceiling:
    doc: A fuel gives at most its greatest share of the heat.
    for: o in fuel_option, t in hour
    where: max_fuel_share[o] < 1
    holds: running_fuel[o,t] <= max_fuel_share[o] * running_heat[option_plant[o],t]
  starts_from_fuels:
    when: [start_fuel, unit_commitment]
    doc: The fuels give the heat for the starts between them.
    for: g in cofired_plant & committed, t in hour
    holds: >-
      sum(starting_fuel[o,t] for o in starting_option if option_plant[o] == g)
      == start_fuel[g] * start_rate[g,t]
  start_fuel_share_floor:
    when: [start_fuel, unit_commitment]
    doc: Starts have a least share of their own.
    for: o in starting_option, g in committed, t in hour
    where: option_plant[o] == g and min_start_fuel_share[o] > 0
    holds: starting_fuel[o,t] >= min_start_fuel_share[o] * start_fuel[g] * start_rate[g,t]
  start_fuel_share_ceiling:
    when: [start_fuel, unit_commitment]
    doc: Starts have a greatest share of their own.
    for: o in starting_option, g in committed, t in hour
    where: option_plant[o] == g and max_start_fuel_share[o] < 1
    holds: starting_fuel[o,t] <= max_start_fuel_share[o] * start_fuel[g] * start_rate[g,t]

checks:
  options_stand_alone:
    for: g in cofired_plant
    holds: not given(fuel[g]) and heat_rate[g] == 0 and emission_factor[g] == 0
    message: >-
      {g} has fuel options, so its fuel, heat_rate and emission_factor would count twice. Clear
      them, and give each fuel its fuel_co2_content.
  fuel_shares_leave_room:
    level: notice
    for: g in cofired_plant
    holds: >-
      sum(min_fuel_share[o] for o in fuel_option if option_plant[o] == g) <= 1 + 1e-9
      and sum(max_fuel_share[o] for o in fuel_option if option_plant[o] == g) >= 1 - 1e-9
    message: The fuel shares of {g} cannot add up to 1, so it cannot run.
