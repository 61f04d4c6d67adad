family: genx_hydro
title: Reservoir hydro, as in GenX
doc: Turbines may lose some of the water's energy, and run only on water that is already held.

parameters:
  turbine_efficiency:
    {when: [hydro], over: [resource], unit: '', above: 0, max: 1, default: 1,
     symbol: '\eta^{\mathrm{hyd}}', doc: Share of the water's energy that is delivered.}

replaces:
  water_balance:
    when: [hydro]
    doc: The water held follows from the step before, the inflow and what is released.
    for: g in reservoir, t in hour
    holds: >-
      level[g,t] == level_before[g,t]
      + step_length * (inflow[g,t] * capacity[g] - output[g,t] / turbine_efficiency[g] - spill[g,t])

constraints:
  water_to_release:
    when: [hydro]
    doc: A step's output is at most the water held as that step begins.
    for: g in reservoir, t in hour
    holds: step_length * output[g,t] <= level[g,t-1]
  water_for_reserves:
    when: [hydro, operating_reserves, not genx_reserves]
    doc: A call on a dam's reserves also runs on that water, through the same turbines.
    for: g in reservoir & reserve_provider, t in hour
    holds: >-
      step_length * (output[g,t] + regulation[g,t] + spinning_reserve[g,t]) / turbine_efficiency[g]
      <= level_before[g,t]
    hint: lazy
