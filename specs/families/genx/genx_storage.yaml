family: genx_storage
title: Storage, as in GenX
doc: >-
  A store discharges from what it held as the step began, and may charge until it is full. Charging
  has a cost of its own, and emits nothing.

parameters:
  charge_om_cost:
    {when: [storage], over: [resource], unit: USD/MWh, default: 0, symbol: 'c^{\mathrm{om},q}',
     doc: Running cost of charging.}

replaces:
  room_to_charge: removed
  energy_to_discharge:
    when: [storage]
    doc: >-
      A step's discharge is at most the energy held as that step begins. A store behind a connection
      has no such limit.
    for: g in store - sited_resource, t in hour
    holds: step_length * output[g,t] / discharge_efficiency[g] <= stored[g,t-1]
    hint: lazy
  charging_cost:
    when: [storage]
    doc: Cost of charging.
    symbol: 'c^{\mathrm{chg}}'
    for: g in store, t in hour
    is: charge_om_cost[g]
  charging_emission_factor:
    when: [storage]
    doc: Charging emits nothing.
    symbol: '\varepsilon^{\mathrm{chg}}'
    for: g in store
    is: quantity(0, 't/MWh')
