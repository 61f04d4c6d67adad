family: storage_standby
title: Storage on standby
doc: >-
  A store counts towards the reserve margin for what it could discharge, as well as for what it
  does. It sets aside the energy for such a discharge, and frees it by a charge that counts against
  the margin. Neither enters the zone's balance.
requires:
  reserve_margin: standing by serves only the margin
  storage: only stores stand by

parameters:
  standby_cost:
    {unit: USD/MWh, min: 0, default: 0, symbol: 'c^{\mathrm{sb}}', doc: Cost of pledging a discharge or a charge.}

variables:
  standby_discharge:
    {for: 'g in store, t in hour', min: 0, unit: MW, symbol: 'p^{\mathrm{sb}}', doc: Discharge that is pledged but not made.}
  standby_charge:
    {for: 'g in store, t in hour', min: 0, unit: MW, symbol: 'q^{\mathrm{sb}}', doc: Charge that would make up for a pledged discharge.}
  standby_energy:
    {for: 'g in store, t in hour', min: 0, unit: MWh, symbol: 'e^{\mathrm{sb}}', doc: Energy set aside for pledged discharges.}

adds:
  firm_power:
    for: g in store, t in hour
    is: standby_discharge[g,t] - standby_charge[g,t]
  power_held_to_discharge:
    when: [operating_reserves]
    for: g in store & reserve_provider, t in hour
    is: standby_discharge[g,t]
  power_held_to_charge:
    when: [operating_reserves]
    for: g in store & reserve_provider, t in hour
    is: standby_charge[g,t]
  variable: >-
    sum(hour_weight[t] * standby_cost * (standby_discharge[g,t] + standby_charge[g,t])
    for g in store for t in hour)

constraints:
  standby_power_limit:
    doc: Pledges share the store's capacity with what it really does.
    for: g in store, t in hour
    holds: output[g,t] + charge[g,t] + standby_discharge[g,t] + standby_charge[g,t] <= capacity[g]
  standby_discharge_limit:
    doc: The energy for a pledged discharge is there as the step begins.
    for: g in store, t in hour
    holds: step_length * (output[g,t] + standby_discharge[g,t]) / discharge_efficiency[g] <= stored_before[g,t]
  standby_balance:
    doc: The energy set aside grows with each pledged discharge, and shrinks with each pledged charge.
    for: g in store, t in hour
    holds: >-
      standby_energy[g,t] == retention[g] * standby_energy[g,t-1] + step_length
      * (standby_discharge[g,t] / discharge_efficiency[g] - charge_efficiency[g] * standby_charge[g,t])
  standby_energy_held:
    doc: The energy set aside is really in the store.
    for: g in store, t in hour
    holds: standby_energy[g,t] <= stored[g,t]
