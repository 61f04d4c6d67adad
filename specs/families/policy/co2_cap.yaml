family: co2_cap
title: CO2 cap
doc: The year's emissions stay within a rate on demand, or the excess is paid for.
requires:
  dispatch: the cap counts its emissions

parameters:
  co2_rate:
    {unit: t/MWh, symbol: '\beta^{\mathrm{CO2}}', doc: Emissions allowed for each unit of demand.}
  co2_penalty: {unit: USD/t, min: 0, symbol: 'c^{\mathrm{CO2}}', doc: Cost of exceeding the cap.}

variables:
  co2_excess:
    {for: w in period, min: 0, unit: t, symbol: '\sigma^{\mathrm{CO2}}',
     doc: The period's part of the year's excess.}

adds:
  penalties: sum(co2_penalty * co2_excess[w] for w in period)

constraints:
  co2_cap:
    label: A16,17
    doc: Emissions, less the excess, stay within the cap.
    holds: >-
      sum(hour_weight[t] * emission_rate[g,t] for g in resource for t in hour)
      + sum(converter_emissions[v] for v in converter)
      - sum(co2_excess[w] for w in period) <= co2_rate * served

checks:
  something_emits:
    level: notice
    holds: >-
      max(abs(emission_factor[g]) for g in resource) > 0
      or sum(abs(converter_emission_factor[v]) for v in converter) > 0
    message: The CO2 cap is on, but no resource has an emission_factor, so the cap limits nothing.

figures:
  total_co2_excess:
    title: CO2 above the cap
    doc: The cap is exceeded by this much, which is paid for at co2_penalty.
    is: sum(co2_excess[w] for w in period)
    unit: t
    show: nonzero
    warn: true
