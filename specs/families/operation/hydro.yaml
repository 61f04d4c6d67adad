family: hydro
title: Reservoir hydro
doc: >-
  Inflow fills a reservoir, which ends each period as full as it began. Water is counted as the
  energy that it would yield. With this family off, hydro plants stand idle.
requires:
  dispatch: reservoirs feed its output

sets:
  reservoir:
    {for: g in resource, where: 'hydro[g]', symbol: '\mathcal{G}^{\mathrm{hyd}}',
     doc: Hydro plants with a reservoir.}

parameters:
  inflow:
    {over: [resource, hour], unit: '', min: 0, default: 0, symbol: '\iota',
     doc: 'Inflow, as a share of capacity.'}
  reservoir_duration:
    {over: [resource], unit: h, min: 0, default: none, symbol: '\delta^{\mathrm{hyd}}',
     doc: 'Size of the reservoir, in hours at full power.'}

variables:
  level:
    {for: 'g in reservoir, t in hour', min: 0, unit: MWh, symbol: 'v',
     doc: Water held at the end of the step.}
  spill:
    {for: 'g in reservoir, t in hour', min: 0, unit: MW, symbol: 'o',
     doc: Water released past the turbines.}

expressions:
  level_before:
    doc: Water held as the step begins.
    symbol: 'v^{\mathrm{prev}}'
    for: g in reservoir, t in hour
    is: level[g,t-1]

adds:
  investment:
    when: [investment]
    is: >-
      sum(energy_investment_cost[g] * reservoir_duration[g] * size[g] * new_units[g]
      for g in reservoir if given(reservoir_duration[g]))
  fixed: >-
    sum(energy_fixed_cost[g] * reservoir_duration[g] * capacity[g]
    for g in reservoir if given(reservoir_duration[g]))

constraints:
  reservoir_limit:
    label: A5e
    doc: The water held stays within the reservoir.
    for: g in reservoir, t in hour
    holds: level[g,t] <= reservoir_duration[g] * capacity[g]
  min_release:
    label: A6b
    doc: The river keeps its minimum flow, through the turbines or past them.
    for: g in reservoir, t in hour
    where: min_output[g] > 0
    holds: output[g,t] + spill[g,t] >= min_output[g] * capacity[g]
  water_balance:
    label: A9cd
    doc: The water held follows from the step before, the inflow and what is released.
    for: g in reservoir, t in hour
    holds: >-
      level[g,t] == level_before[g,t]
      + step_length * (inflow[g,t] * capacity[g] - output[g,t] - spill[g,t])

checks:
  inflow_without_flag:
    level: notice
    for: g in resource - reservoir
    holds: max(inflow[g,t] for t in hour) == 0
    message: >-
      {g} has inflow but is not flagged hydro, so water does not limit its output. Set its hydro
      flag if it should.
  reservoir_without_inflow:
    level: notice
    for: g in reservoir
    holds: max(inflow[g,t] for t in hour) > 0
    message: >-
      {g} is flagged hydro but has no inflow, so it cannot generate. Give it a column in inflow.csv.
  reservoir_without_flag:
    level: notice
    for: g in resource - reservoir
    where: given(reservoir_duration[g])
    holds: reservoir_duration[g] == 0
    message: >-
      {g} is not flagged hydro, so its reservoir_duration is not read. Set that flag for a dam. A
      store's size is its existing_energy.
  inflow_covers_min_release:
    level: notice
    for: g in reservoir - seasonal_resource, w in period
    holds: sum(inflow[g,t] - min_output[g] for t in hours_in(w)) > -1e-9
    message: >-
      The inflow of {g} in period {w} is on average below its min_output, which only a capacity of
      0 can meet, so it must retire. Lower its min_output.
