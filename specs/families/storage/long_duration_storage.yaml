family: long_duration_storage
title: Long-duration storage and seasonal hydro
doc: >-
  Chosen stores and reservoirs carry energy from one period to the next, around the year. A calendar
  lists the year's periods in order, each with the modelled period that stands for it. With no
  calendar, the modelled periods themselves follow one another.
requires:
  dispatch: it carries energy between its periods

sets:
  calendar_period:
    {index: j, optional: true, symbol: '\mathcal{J}',
     doc: 'The periods of the year, in order, whether modelled or not.'}
  seasonal_resource:
    for: g in store | reservoir
    where: long_duration[g]
    symbol: '\mathcal{G}^{\mathrm{long}}'
    doc: Stores and reservoirs that carry energy between periods.

parameters:
  long_duration:
    {over: [resource], type: flag, default: false, symbol: '\chi^{\mathrm{long}}',
     doc: The store or reservoir carries energy between periods.}
  represented_by:
    {over: [calendar_period], type: map, to: period, symbol: 'w^{\mathrm{rep}}',
     doc: Modelled period that stands for the calendar period.}
  is_modelled:
    {over: [calendar_period], type: flag, default: false, symbol: '\chi^{\mathrm{mod}}',
     doc: The modelled period was taken from this calendar period.}
  bound_unmodelled_hours:
    type: flag
    default: true
    symbol: '\chi^{\mathrm{all}}'
    doc: Keep levels within bounds all through each calendar period, and not only as it opens.

variables:
  opening_level:
    {for: 'g in seasonal_resource, w in period', min: 0, unit: MWh, symbol: 'a^{0}',
     doc: Energy held as the modelled period opens.}
  level_change:
    {for: 'g in seasonal_resource, w in period', unit: MWh, symbol: 'a^{\Delta}',
     doc: Energy gained over the modelled period.}
  level_rise:
    {for: 'g in seasonal_resource, w in period', min: 0, unit: MWh, symbol: 'a^{+}',
     doc: Furthest that the level rises above its opening.}
  level_dip:
    {for: 'g in seasonal_resource, w in period', min: 0, unit: MWh, symbol: 'a^{-}',
     doc: Furthest that the level falls below its opening.}
  calendar_level:
    {for: 'g in seasonal_resource, j in calendar_period', min: 0, unit: MWh, symbol: 'A',
     operation: true, doc: Energy held as the calendar period opens.}

expressions:
  energy_held:
    doc: Energy in the store or the reservoir at the end of the step.
    symbol: 'a'
    for: g in seasonal_resource, t in hour
    is: (stored[g,t] if g in store else 0) + (level[g,t] if g in reservoir else 0)
  calendar_count:
    doc: Number of calendar periods for which the modelled period stands.
    symbol: 'N^{\mathrm{cal}}'
    for: w in period
    is: sum(1 for j in calendar_period if represented_by[j] == w)
  calendar_length:
    doc: Number of calendar periods, which is 0 with no calendar.
    symbol: 'N^{\mathrm{year}}'
    is: sum(1 for j in calendar_period)

# A period's first step starts from the level of its last, less what the period gained.
adds:
  stored_before:
    when: [storage]
    for: g in store & seasonal_resource, t in hour
    is: -level_change[g,period_of[t]] if t == first_hour[period_of[t]] else 0
  level_before:
    when: [hydro]
    for: g in reservoir & seasonal_resource, t in hour
    is: -level_change[g,period_of[t]] if t == first_hour[period_of[t]] else 0

# Under A5f and A5g a store can only halve its distance from full or empty in a step. A period that
# must close at either would have duals of 2 to the power of its steps, which no solver can hold.
replaces:
  room_to_charge:
    when: [storage, not genx_storage]
    label: A5f
    doc: >-
      A step's charge is at most the room left at the end of that step, but a long-duration store
      may fill.
    for: g in store - seasonal_resource, t in hour
    holds: charge_efficiency[g] * step_length * charge[g,t] <= energy_capacity[g] - stored[g,t]
    hint: lazy
  energy_to_discharge:
    when: [storage, not genx_storage]
    label: A5g
    doc: >-
      A step's discharge is at most the energy left at the end of that step, but a long-duration
      store may empty.
    for: g in store - seasonal_resource, t in hour
    holds: step_length * output[g,t] / discharge_efficiency[g] <= stored[g,t]
    hint: lazy

constraints:
  period_opening:
    doc: A period opens at the level at which it closes, less what it gained.
    for: g in seasonal_resource, w in period
    holds: opening_level[g,w] == energy_held[g,last_hour[w]] - level_change[g,w]
  highest_level:
    doc: The rise reaches the period's highest level.
    for: g in seasonal_resource, t in hour
    where: bound_unmodelled_hours and calendar_length > 0
    holds: energy_held[g,t] <= opening_level[g,period_of[t]] + level_rise[g,period_of[t]]
  lowest_level:
    doc: The dip reaches the period's lowest level.
    for: g in seasonal_resource, t in hour
    where: bound_unmodelled_hours and calendar_length > 0
    holds: energy_held[g,t] >= opening_level[g,period_of[t]] - level_dip[g,period_of[t]]

  calendar_balance:
    doc: Each calendar period gains what its modelled period gains, and the year ends as it began.
    for: g in seasonal_resource, j in calendar_period
    holds: calendar_level[g,j+1] == calendar_level[g,j] + level_change[g,represented_by[j]]
  calendar_anchor:
    doc: A modelled period opens at the level of the calendar period from which it was taken.
    for: g in seasonal_resource, j in calendar_period
    where: is_modelled[j]
    holds: calendar_level[g,j] == opening_level[g,represented_by[j]]
  calendar_floor:
    doc: No calendar period runs below empty.
    for: g in seasonal_resource, j in calendar_period
    holds: calendar_level[g,j] - level_dip[g,represented_by[j]] >= 0
  calendar_store_limit:
    when: [storage]
    doc: No calendar period overfills a store.
    for: g in store & seasonal_resource, j in calendar_period
    holds: calendar_level[g,j] + level_rise[g,represented_by[j]] <= energy_capacity[g]
  calendar_reservoir_limit:
    when: [hydro]
    doc: No calendar period overfills a reservoir.
    for: g in reservoir & seasonal_resource, j in calendar_period
    holds: >-
      calendar_level[g,j] + level_rise[g,represented_by[j]] <= reservoir_duration[g] * capacity[g]

  period_follows_period:
    doc: With no calendar, each modelled period opens where the one before it closed.
    for: g in seasonal_resource, w in period
    where: calendar_length == 0
    holds: opening_level[g,w+1] == opening_level[g,w] + level_change[g,w]

checks:
  something_can_hold_energy:
    when: [not storage, not hydro]
    holds: sum(1 for g in seasonal_resource) + sum(1 for b in seasonal_tank) > 0
    message: >-
      Long-duration storage is on, but storage and hydro are both off, so nothing can hold energy.
      Switch one of them on.
  something_is_long_duration:
    level: notice
    holds: sum(1 for g in seasonal_resource) + sum(1 for b in seasonal_tank) > 0
    message: Long-duration storage is on, but no store or reservoir is flagged long_duration.
  long_duration_holds_energy:
    for: g in resource
    where: long_duration[g]
    holds: storage[g] or hydro[g]
    message: >-
      {g} is flagged long_duration, but holds no energy. Flag it storage or hydro too, or clear the
      flag.
  period_is_in_calendar:
    for: w in period
    where: calendar_length > 0
    holds: calendar_count[w] > 0
    message: >-
      Period {w} stands for no calendar period, so stores could draw on energy that was never
      stored. Name it under represented_by in calendar_periods.csv.
  period_is_taken_once:
    for: w in period
    holds: sum(1 for j in calendar_period if represented_by[j] == w and is_modelled[j]) <= 1
    message: Period {w} is taken from several calendar periods. Flag only one of them is_modelled.
  leaking_level_is_anchored:
    when: [storage]
    level: notice
    for: w in period
    where: calendar_length > 0 and sum(self_discharge[g] for g in store & seasonal_resource) > 0
    holds: sum(1 for j in calendar_period if represented_by[j] == w and is_modelled[j]) > 0
    message: >-
      No calendar period of period {w} is flagged is_modelled, so its level is not tied to the
      year's, and self-discharge is understated.
  weight_matches_calendar:
    level: notice
    for: w in period
    holds: abs(weight[w] - max(calendar_count[w], 1) * hours[w]) <= 0.05 * weight[w]
    message: >-
      The weight of period {w} is not the time that it fills in the year's calendar, so the energy
      that it carries is counted more or less often than its costs. Match calendar_periods.csv to
      the weights.
  yearly_inflow_covers_min_release:
    when: [hydro]
    level: notice
    for: g in reservoir & seasonal_resource
    holds: >-
      sum(max(calendar_count[period_of[t]], 1) * (inflow[g,t] - min_output[g]) for t in hour)
      > -1e-9
    message: >-
      The inflow of {g} over the year is on average below its min_output, which only a capacity of
      0 can meet, so it must retire. Lower its min_output.
