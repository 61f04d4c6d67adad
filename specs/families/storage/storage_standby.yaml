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
    {unit: USD/MWh, min: 0, default: 0, symbol: 'c^{\mathrm{sb}}',
     doc: Cost of pledging a discharge or a charge.}

sets:
  seasonal_store:
    {for: g in store & seasonal_resource, symbol: '\mathcal{G}^{\mathrm{long},\mathrm{sb}}',
     doc: Stores that carry what they set aside between periods.}

variables:
  standby_discharge:
    {for: 'g in store, t in hour', min: 0, unit: MW, symbol: 'p^{\mathrm{sb}}',
     doc: Discharge that is pledged but not made.}
  standby_charge:
    {for: 'g in store, t in hour', min: 0, unit: MW, symbol: 'q^{\mathrm{sb}}',
     doc: Charge that would make up for a pledged discharge.}
  standby_energy:
    {for: 'g in store, t in hour', min: 0, unit: MWh, symbol: 'e^{\mathrm{sb}}',
     doc: Energy set aside for pledged discharges.}
  standby_opening:
    {for: 'g in seasonal_store, w in period', min: 0, unit: MWh, symbol: 'a^{0,\mathrm{sb}}',
     doc: Energy set aside as the modelled period opens.}
  standby_change:
    {for: 'g in seasonal_store, w in period', unit: MWh, symbol: 'a^{\Delta,\mathrm{sb}}',
     doc: Growth over the modelled period of the energy set aside.}
  calendar_standby:
    {when: [long_duration_storage], for: 'g in seasonal_store, j in calendar_period', min: 0,
     unit: MWh, symbol: 'A^{\mathrm{sb}}', operation: true,
     doc: Energy set aside as the calendar period opens.}

expressions:
  standby_before:
    doc: Energy set aside as the step begins.
    symbol: 'e^{\mathrm{sb},\mathrm{prev}}'
    for: g in store, t in hour
    is: >-
      standby_energy[g,t-1] - (standby_change[g,period_of[t]]
      if g in seasonal_store and t == first_hour[period_of[t]] else 0)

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
    holds: >-
      output[g,t] + standby_discharge[g,t]
      + (0 if g in separate_store else charge[g,t] + standby_charge[g,t]) <= capacity[g]
  standby_charge_limit:
    when: [charge_capacity]
    doc: In a store with its own charging capacity, a pledged charge takes up that capacity.
    for: g in separate_store, t in hour
    holds: charge[g,t] + standby_charge[g,t] <= availability[g,t] * charge_capacity[g]
  standby_discharge_available:
    doc: A store that is partly out of service pledges a discharge only from what is available.
    for: g in store, t in hour
    where: min(availability[g,u] for u in hour) < 1
    holds: output[g,t] + standby_discharge[g,t] <= availability[g,t] * capacity[g]
  standby_charge_available:
    doc: The same holds for a pledged charge.
    for: g in store - separate_store, t in hour
    where: min(availability[g,u] for u in hour) < 1
    holds: charge[g,t] + standby_charge[g,t] <= availability[g,t] * capacity[g]
  standby_beside_reserves:
    when: [operating_reserves]
    doc: The same power is not pledged both to the margin and to the reserves.
    for: g in store & reserve_provider, t in hour
    where: g in separate_store or min(availability[g,u] for u in hour) < 1
    holds: output[g,t] + power_held_to_discharge[g,t] <= availability[g,t] * capacity[g]
    hint: lazy
  standby_discharge_limit:
    doc: The energy for a pledged discharge is there as the step begins.
    for: g in store, t in hour
    holds: >-
      step_length * (output[g,t] + standby_discharge[g,t]) / discharge_efficiency[g]
      <= stored_before[g,t]
  standby_balance:
    doc: >-
      The energy set aside grows with each pledged discharge, and shrinks with each pledged charge.
    for: g in store, t in hour
    holds: >-
      standby_energy[g,t] == retention[g] * standby_before[g,t] + step_length
      * (standby_discharge[g,t] / discharge_efficiency[g]
      - charge_efficiency[g] * standby_charge[g,t])
  standby_energy_held:
    doc: The energy set aside is really in the store.
    for: g in store, t in hour
    holds: standby_energy[g,t] <= stored[g,t]

  standby_period_opening:
    when: [long_duration_storage]
    doc: A long-duration store need not free within a period what it set aside there.
    for: g in seasonal_store, w in period
    holds: standby_opening[g,w] == standby_energy[g,last_hour[w]] - standby_change[g,w]
  standby_calendar_balance:
    when: [long_duration_storage]
    doc: What is set aside passes along the calendar, and the year ends as it began.
    for: g in seasonal_store, j in calendar_period
    holds: calendar_standby[g,j+1] == calendar_standby[g,j] + standby_change[g,represented_by[j]]
  standby_calendar_anchor:
    when: [long_duration_storage]
    doc: A modelled period opens with what is set aside in the calendar period that it came from.
    for: g in seasonal_store, j in calendar_period
    where: is_modelled[j]
    holds: calendar_standby[g,j] == standby_opening[g,represented_by[j]]
  standby_calendar_held:
    when: [long_duration_storage]
    doc: What is set aside is really in the store as each calendar period opens.
    for: g in seasonal_store, j in calendar_period
    holds: calendar_standby[g,j] <= calendar_level[g,j]
  standby_follows_period:
    when: [long_duration_storage]
    doc: With no calendar, what is set aside passes from each modelled period to the next.
    for: g in seasonal_store, w in period
    where: calendar_length == 0
    holds: standby_opening[g,w+1] == standby_opening[g,w] + standby_change[g,w]
