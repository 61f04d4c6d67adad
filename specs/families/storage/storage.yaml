family: storage
title: Storage
doc: >-
  A store charges and discharges through one power capacity, and ends each period as full as it
  began. With this family off, stores stand idle.
requires:
  dispatch: stores charge from the zones' balance

sets:
  store:
    {for: g in resource, where: 'storage[g]', symbol: '\mathcal{G}^{\mathrm{sto}}', doc: Stores.}

parameters:
  existing_energy:
    {over: [resource], unit: MWh, min: 0, default: 0, symbol: 'E^{0}',
     doc: Energy capacity before the plan.}
  charge_efficiency:
    {over: [resource], unit: '', above: 0, max: 1, default: 1, symbol: '\eta^{+}',
     doc: Share of the charge that is stored.}
  discharge_efficiency:
    {over: [resource], unit: '', above: 0, max: 1, default: 1, symbol: '\eta^{-}',
     doc: Share of the energy drawn that is delivered.}
  self_discharge:
    {over: [resource], unit: '', min: 0, max: 1, default: 0, symbol: '\eta^{0}',
     doc: Share of the stored energy lost in an hour.}

variables:
  energy_capacity:
    {for: g in store, min: 0, unit: MWh, symbol: 'E', doc: Energy capacity after the plan.}
  charge: {for: 'g in store, t in hour', min: 0, unit: MW, symbol: 'q', doc: Power drawn to charge.}
  stored:
    {for: 'g in store, t in hour', min: 0, unit: MWh, symbol: 'e',
     doc: Energy held at the end of the step.}

expressions:
  retention:
    doc: Share of the stored energy that outlasts a step.
    symbol: '\kappa'
    for: g in store
    is: (1 - self_discharge[g]) ** (step_length / quantity(1, 'h'))
  stored_before:
    doc: Energy held as the step begins.
    symbol: 'e^{\mathrm{prev}}'
    for: g in store, t in hour
    is: stored[g,t-1]
  charging_cost:
    doc: Charging costs as much as discharging.
    symbol: 'c^{\mathrm{chg}}'
    for: g in store, t in hour
    is: variable_cost[g,t]
  charging_emission_factor:
    doc: Charging emits as much as discharging.
    symbol: '\varepsilon^{\mathrm{chg}}'
    for: g in store
    is: emission_factor[g]

adds:
  supply:
    for: z in zone, t in hour
    is: -sum(charge[g,t] for g in store if zone[g] == z)
  emission_rate:
    for: g in store, t in hour
    is: charging_emission_factor[g] * charge[g,t]
  fixed: sum(energy_fixed_cost[g] * energy_capacity[g] for g in store)
  variable: sum(hour_weight[t] * charging_cost[g,t] * charge[g,t] for g in store for t in hour)

constraints:
  charge_limit:
    label: A5b
    doc: Charging stays within the capacity that is available.
    for: g in store, t in hour
    holds: charge[g,t] <= availability[g,t] * capacity[g]
  shared_power_limit:
    label: A5c
    doc: Charging and discharging share one capacity.
    for: g in store, t in hour
    holds: output[g,t] + charge[g,t] <= capacity[g]
    hint: lazy
  stored_limit:
    label: A5d
    doc: The energy held stays within the energy capacity.
    for: g in store, t in hour
    holds: stored[g,t] <= energy_capacity[g]
  room_to_charge:
    label: A5f
    doc: A step's charge is at most the room left at the end of that step.
    for: g in store, t in hour
    holds: charge_efficiency[g] * step_length * charge[g,t] <= energy_capacity[g] - stored[g,t]
    hint: lazy
  energy_to_discharge:
    label: A5g
    doc: A step's discharge is at most the energy left at the end of that step.
    for: g in store, t in hour
    holds: step_length * output[g,t] / discharge_efficiency[g] <= stored[g,t]
    hint: lazy
  storage_balance:
    label: A9ab
    doc: The energy held follows from the step before, less losses.
    for: g in store, t in hour
    holds: >-
      stored[g,t] == retention[g] * stored_before[g,t]
      + step_length * (charge_efficiency[g] * charge[g,t] - output[g,t] / discharge_efficiency[g])
  energy_capacity_as_it_stands:
    when: [not investment]
    doc: Without investment, no energy capacity is built or retired.
    for: g in store
    holds: energy_capacity[g] == existing_energy[g]

checks:
  storage_data_without_flag:
    level: notice
    for: g in resource
    where: not storage[g] and not hydro[g]
    holds: existing_energy[g] == 0 and charge_efficiency[g] == 1
    message: >-
      {g} has a store's data but is not flagged storage, so it generates without ever charging.
      Set its storage flag if it is a store.
  storage_data_of_a_dam:
    level: notice
    for: g in resource
    where: hydro[g]
    holds: >-
      existing_energy[g] == 0 and self_discharge[g] == 0
      and charge_efficiency[g] == 1 and discharge_efficiency[g] == 1
    message: >-
      {g} is flagged hydro, so its existing_energy, efficiencies and self_discharge are not read.
      Give the size of its reservoir as reservoir_duration.

figures:
  hours_charging_and_discharging:
    title: Hours of charging and discharging at once
    doc: >-
      In these modelled hours the store does both, which wastes energy through its losses. That
      pays when surplus output earns a subsidy or counts towards a policy, or cannot be turned down.
    for: g in store
    is: sum(step_length for t in hour if min(charge[g,t], output[g,t]) > quantity(0.001, 'MW'))
    unit: h
    show: nonzero
    warn: true
