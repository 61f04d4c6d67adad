family: operating_reserves
title: Operating reserves
doc: >-
  In every hour, resources hold back power for the whole system. Regulation must be able to move
  both up and down, and spinning reserve only up. A store may hold either by varying its charge.
requires:
  dispatch: reserves are held back from its output

sets:
  reserve_provider:
    for: g in resource
    where: >-
      max_regulation_share[g] + max_spinning_share[g] > 0
      and (g in store or not storage[g]) and (g in reservoir or not hydro[g])
    symbol: '\mathcal{G}^{\mathrm{res}}'
    doc: Resources that can hold reserves. One that stands idle cannot.

parameters:
  max_regulation_share:
    {over: [resource], unit: '', min: 0, max: 1, default: 0, symbol: '\bar{b}^{\mathrm{reg}}',
     doc: Share of running capacity that can regulate.}
  max_spinning_share:
    {over: [resource], unit: '', min: 0, max: 1, default: 0, symbol: '\bar{b}^{\mathrm{spin}}',
     doc: Share of running capacity that can be spinning reserve.}
  regulation_cost:
    {over: [resource], unit: USD/MWh, min: 0, default: 0, symbol: 'c^{\mathrm{reg}}',
     doc: Cost of holding regulation.}
  spinning_cost:
    {over: [resource], unit: USD/MWh, min: 0, default: 0, symbol: 'c^{\mathrm{spin}}',
     doc: Cost of holding spinning reserve.}
  weather_dependent:
    {over: [resource], type: flag, default: false, symbol: '\chi^{\mathrm{wx}}',
     doc: The resource's available power adds to the need for reserves.}
  regulation_demand_share:
    {unit: '', min: 0, default: 0, symbol: '\beta^{\mathrm{reg},D}',
     doc: 'Regulation needed, as a share of demand.'}
  regulation_weather_share:
    {unit: '', min: 0, default: 0, symbol: '\beta^{\mathrm{reg},V}',
     doc: 'Regulation needed, as a share of weather-dependent power.'}
  spinning_demand_share:
    {unit: '', min: 0, default: 0, symbol: '\beta^{\mathrm{spin},D}',
     doc: 'Spinning reserve needed, as a share of demand.'}
  spinning_weather_share:
    {unit: '', min: 0, default: 0, symbol: '\beta^{\mathrm{spin},V}',
     doc: 'Spinning reserve needed, as a share of weather-dependent power.'}
  contingency:
    {unit: MW, min: 0, default: 0, symbol: 'P^{\mathrm{loss}}',
     doc: Largest sudden loss that spinning reserve must also cover.}
  spinning_penalty:
    {unit: USD/MWh, min: 0, symbol: 'c^{\mathrm{lack}}', doc: Cost of lacking spinning reserve.}

variables:
  regulation:
    {for: 'g in reserve_provider, t in hour', min: 0, unit: MW, symbol: 'b^{\mathrm{reg}}',
     doc: Regulation held in output.}
  spinning_reserve:
    {for: 'g in reserve_provider, t in hour', min: 0, unit: MW, symbol: 'b^{\mathrm{spin}}',
     doc: Spinning reserve held in output.}
  charging_regulation:
    {for: 'g in store & reserve_provider, t in hour', min: 0, unit: MW, symbol: 'q^{\mathrm{reg}}',
     doc: Regulation held in a store's charge.}
  charging_spinning_reserve:
    {for: 'g in store & reserve_provider, t in hour', min: 0, unit: MW, symbol: 'q^{\mathrm{spin}}',
     doc: Charge that a store is ready to give up.}
  spinning_shortfall:
    {for: t in hour, min: 0, unit: MW, symbol: '\sigma^{\mathrm{spin}}',
     doc: Spinning reserve that is lacking.}

expressions:
  running_capacity:
    doc: Capacity that is online.
    symbol: 'P^{\mathrm{run}}'
    for: g in reserve_provider, t in hour
    is: size[g] * online[g,t] if g in committed else capacity[g]
  regulation_held:
    doc: All the regulation that the resource holds.
    symbol: 'B^{\mathrm{reg}}'
    for: g in reserve_provider, t in hour
    is: regulation[g,t] + (charging_regulation[g,t] if g in store else 0)
  spinning_held:
    doc: All the spinning reserve that the resource holds.
    symbol: 'B^{\mathrm{spin}}'
    for: g in reserve_provider, t in hour
    is: spinning_reserve[g,t] + (charging_spinning_reserve[g,t] if g in store else 0)
  weather_power:
    doc: Weather-dependent power that is available.
    symbol: 'V'
    for: t in hour
    is: sum(availability[g,t] * capacity[g] for g in resource if weather_dependent[g])
  power_held_to_discharge:
    doc: Further discharge that a store may be called on for.
    symbol: 'p^{\mathrm{held}}'
    for: g in store & reserve_provider, t in hour
    is: regulation[g,t] + spinning_reserve[g,t]
  power_held_to_charge:
    doc: Further charge that a store may be called on for.
    symbol: 'q^{\mathrm{held}}'
    for: g in store & reserve_provider, t in hour
    is: charging_regulation[g,t]
  rise_with_reserves:
    doc: The rise in output. For a committed or hydro plant, its reserves are called.
    symbol: '\Delta p^{+}'
    when: [ramping]
    for: g in resource, t in hour
    is: >-
      output[g,t] - output[g,t-1] + (regulation[g,t] - regulation[g,t-1] + spinning_reserve[g,t]
      if g in reserve_provider & (committed | reservoir) else 0)
  fall_with_reserves:
    doc: >-
      The fall in output. For a committed or hydro plant, its reserves were called in the step
      before.
    symbol: '\Delta p^{-}'
    when: [ramping]
    for: g in resource, t in hour
    is: >-
      output[g,t-1] - output[g,t] + (regulation[g,t-1] - regulation[g,t] + spinning_reserve[g,t-1]
      if g in reserve_provider & (committed | reservoir) else 0)

adds:
  penalties: sum(hour_weight[t] * spinning_penalty * spinning_shortfall[t] for t in hour)

constraints:
  regulation_requirement:
    doc: The system holds the regulation that it needs.
    for: t in hour
    holds: >-
      sum(regulation_held[g,t] for g in reserve_provider)
      >= regulation_demand_share * sum(demand[z,t] for z in zone)
      + regulation_weather_share * weather_power[t]
    price: {table: regulation_prices, per: 'hour_weight[t]'}
  spinning_requirement:
    doc: The system holds the spinning reserve that it needs, or pays for the shortfall.
    for: t in hour
    holds: >-
      sum(spinning_held[g,t] for g in reserve_provider) + spinning_shortfall[t]
      >= spinning_demand_share * sum(demand[z,t] for z in zone)
      + spinning_weather_share * weather_power[t]
      + contingency
    price: {table: spinning_prices, per: 'hour_weight[t]'}

  regulation_limit:
    doc: Only a share of the running capacity can regulate.
    for: g in reserve_provider, t in hour
    holds: >-
      regulation_held[g,t] <= max_regulation_share[g] * availability[g,t] * running_capacity[g,t]
    hint: detail
  spinning_limit:
    doc: Only a share of the running capacity can be spinning reserve.
    for: g in reserve_provider, t in hour
    holds: spinning_held[g,t] <= max_spinning_share[g] * availability[g,t] * running_capacity[g,t]
    hint: detail
  room_to_rise:
    doc: Output can rise by both reserves.
    for: g in reserve_provider, t in hour
    holds: >-
      output[g,t] + regulation[g,t] + spinning_reserve[g,t]
      <= availability[g,t] * running_capacity[g,t]
    hint: detail
  room_to_fall:
    doc: Output can fall by the regulation. A store or a reservoir may fall to nothing.
    for: g in reserve_provider, t in hour
    holds: >-
      output[g,t] - regulation[g,t]
      >= (0 if storage[g] or hydro[g] else min_output[g]) * running_capacity[g,t]
    hint: detail

  charge_to_give_up:
    doc: A store can give up only the charge that it draws.
    for: g in store & reserve_provider, t in hour
    holds: charging_regulation[g,t] + charging_spinning_reserve[g,t] <= charge[g,t]
    hint: detail
  reserve_power_limit:
    doc: Reserves share the store's capacity with its charge and discharge.
    for: g in (store - separate_store) & reserve_provider, t in hour
    holds: >-
      output[g,t] + power_held_to_discharge[g,t] + charge[g,t] + power_held_to_charge[g,t]
      <= capacity[g]
    hint: lazy
  reserve_charge_limit:
    when: [charge_capacity]
    doc: A store with its own charging capacity keeps room in it for a call to charge.
    for: g in separate_store & reserve_provider, t in hour
    holds: charge[g,t] + power_held_to_charge[g,t] <= availability[g,t] * charge_capacity[g]
    hint: lazy
  reserve_charge_available:
    doc: A store that is partly out of service keeps that room within what is available.
    for: g in (store - separate_store) & reserve_provider, t in hour
    where: min(availability[g,u] for u in hour) < 1
    holds: charge[g,t] + power_held_to_charge[g,t] <= availability[g,t] * capacity[g]
    hint: lazy
  reserve_energy_limit:
    doc: The energy for a call on the store is there as the step begins.
    for: g in store & reserve_provider, t in hour
    holds: >-
      step_length * (output[g,t] + power_held_to_discharge[g,t]) / discharge_efficiency[g]
      <= stored_before[g,t]
    hint: lazy
  reserve_room_limit:
    doc: The room for a call to charge is there as the step begins.
    for: g in store & reserve_provider, t in hour
    where: max_regulation_share[g] > 0
    holds: >-
      charge_efficiency[g] * step_length * (charge[g,t] + charging_regulation[g,t])
      <= energy_capacity[g] - stored_before[g,t]
    hint: lazy
  reserve_water_limit:
    when: [not genx_reserves]
    doc: The water for a call on a dam is what it would otherwise keep or spill.
    for: g in reservoir & reserve_provider, t in hour
    holds: >-
      step_length * (regulation[g,t] + spinning_reserve[g,t])
      <= level[g,t] + step_length * spill[g,t]
    hint: lazy

replaces:
  ramp_up_limit:
    when: [ramping]
    label: A10a
    doc: Output, with reserves, rises by at most a share of capacity.
    for: g in resource - committed, t in hour
    holds: rise_with_reserves[g,t] <= ramp_up[g] * step_length * capacity[g]
    hint: lazy
  ramp_down_limit:
    when: [ramping]
    label: A10b
    doc: Output, with reserves, falls by at most a share of capacity.
    for: g in resource - committed, t in hour
    holds: fall_with_reserves[g,t] <= ramp_down[g] * step_length * capacity[g]
    hint: lazy
  committed_ramp_up:
    when: [ramping, unit_commitment]
    label: A12ac
    doc: A committed plant's ramp up leaves room for its reserves.
    for: g in committed, t in hour
    holds: >-
      rise_with_reserves[g,t] <= size[g] * (
      ramp_up[g] * step_length * (online[g,t] - started[g,t])
      + min(availability[g,t], max(min_output[g], ramp_up[g] * step_length)) * started[g,t]
      - min_output[g] * stopped[g,t])
    hint: lazy
  committed_ramp_down:
    when: [ramping, unit_commitment]
    label: A12bd
    doc: A committed plant's ramp down leaves room for its reserves.
    for: g in committed, t in hour
    holds: >-
      fall_with_reserves[g,t] <= size[g] * (
      ramp_down[g] * step_length * (online[g,t] - started[g,t])
      + min(availability[g,t], max(min_output[g], ramp_down[g] * step_length)) * stopped[g,t]
      - min_output[g] * started[g,t])
    hint: lazy

costs:
  reserves:
    doc: Cost of holding reserves.
    is: >-
      sum(hour_weight[t]
      * (regulation_cost[g] * regulation_held[g,t] + spinning_cost[g] * spinning_held[g,t])
      for g in reserve_provider for t in hour)

checks:
  something_regulates:
    holds: >-
      regulation_demand_share + regulation_weather_share == 0
      or sum(max_regulation_share[g] for g in reserve_provider) > 0
    message: Regulation is required, but no resource can hold it. Give some a max_regulation_share.
  some_reserve_is_required:
    level: notice
    holds: >-
      regulation_demand_share + regulation_weather_share + spinning_demand_share
      + spinning_weather_share > 0
      or contingency > 0
    message: >-
      Operating reserves are on, but none is required. Set spinning_demand_share, for example.
  weather_is_flagged:
    level: notice
    holds: >-
      regulation_weather_share + spinning_weather_share == 0
      or sum(1 for g in resource if weather_dependent[g]) > 0
    message: >-
      Reserves are required for weather-dependent power, but no resource is flagged
      weather_dependent.

figures:
  total_spinning_shortfall:
    title: Spinning reserve shortfall
    doc: This much spinning reserve is lacking in the year, which is paid for at spinning_penalty.
    is: sum(hour_weight[t] * spinning_shortfall[t] for t in hour)
    unit: MWh
    show: nonzero
    warn: true
