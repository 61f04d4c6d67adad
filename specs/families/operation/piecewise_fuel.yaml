family: piecewise_fuel
title: Piecewise fuel use
doc: >-
  A unit burns some fuel just to be online, and more for each further MW at a rate that rises by
  segments of its load. The curve takes the place of the plant's heat rate and emission factor.
requires:
  dispatch: the fuel is burnt for its output

sets:
  load_segment:
    {index: k, optional: true, symbol: '\mathcal{K}^{\mathrm{load}}',
     doc: Segments of the plants' fuel curves.}
  curved_plant:
    for: g in resource
    where: sum(1 for k in load_segment if segment_plant[k] == g) > 0
    symbol: '\mathcal{G}^{\mathrm{crv}}'
    doc: Plants with a fuel curve.

parameters:
  segment_plant:
    {over: [load_segment], type: map, to: resource, doc: Plant to whose curve the segment belongs.}
  from_load:
    {over: [load_segment], unit: MW, min: 0, default: 0, symbol: 'L',
     doc: Load of one unit at which the segment begins.}
  marginal_heat_rate:
    {over: [load_segment], unit: MMBtu/MWh, min: 0, symbol: '\gamma^{\mathrm{seg}}',
     doc: Fuel burnt for each further unit of output.}
  no_load_fuel:
    {over: [resource], unit: MMBtu/h, default: 0, symbol: 'F^{0}',
     doc: Fuel that one unit burns when online at no load.}
  curve_co2_content:
    {over: [resource], unit: t/MMBtu, default: 0, symbol: '\varepsilon^{\mathrm{crv}}',
     doc: CO2 in the fuel that is burnt along the curve.}

variables:
  curve_fuel:
    {for: 'g in curved_plant, t in hour', min: 0, unit: MMBtu/h, symbol: 'F', doc: Fuel burnt.}

expressions:
  to_load:
    doc: Load at which the plant's next segment begins.
    symbol: 'L^{\mathrm{next}}'
    for: k in load_segment
    is: >-
      min(from_load[j] for j in load_segment
      if segment_plant[j] == segment_plant[k] and from_load[j] > from_load[k])
  segment_intercept:
    doc: Fuel at which the segment's line would meet no load.
    symbol: 'F^{\mathrm{int}}'
    for: k in load_segment
    is: >-
      no_load_fuel[segment_plant[k]] - marginal_heat_rate[k] * from_load[k]
      + sum(marginal_heat_rate[j] * (to_load[j] - from_load[j]) for j in load_segment
      if segment_plant[j] == segment_plant[k] and from_load[j] < from_load[k])

adds:
  variable: >-
    sum(hour_weight[t] * fuel_price[fuel[g],t] * curve_fuel[g,t]
    for g in curved_plant for t in hour if given(fuel[g]))
  emission_rate:
    for: g in curved_plant, t in hour
    is: curve_co2_content[g] * curve_fuel[g,t]
  capture_rate:
    when: [carbon_capture]
    for: g in capturing_plant & curved_plant, t in hour
    is: capture_share[g] * curve_co2_content[g] * curve_fuel[g,t]
  uptake_rate:
    when: [carbon_capture]
    for: g in capturing_plant & curved_plant, t in hour
    is: biomass[g] * curve_co2_content[g] * curve_fuel[g,t]

replaces:
  fuel_has_heat_rate:
    level: notice
    for: g in resource - curved_plant
    where: given(fuel[g])
    holds: heat_rate[g] > 0
    message: '{g} has a fuel but neither a heat_rate nor a fuel curve, so it runs on no fuel.'

constraints:
  fuel_above_curve:
    doc: >-
      The fuel lies on or above the line of each segment. A plant that is not committed has all its
      units online.
    for: g in curved_plant, k in load_segment, t in hour
    where: segment_plant[k] == g
    holds: >-
      curve_fuel[g,t] >= marginal_heat_rate[k] * output[g,t] + segment_intercept[k]
      * (online[g,t] if g in committed else capacity[g] / unit_size[g])

checks:
  curve_begins_at_no_load:
    for: g in curved_plant
    holds: min(from_load[k] for k in load_segment if segment_plant[k] == g) == 0
    message: The fuel curve of {g} has no segment with a from_load of 0. Add one.
  curve_is_convex:
    for: k in load_segment, j in load_segment
    where: j != k and segment_plant[j] == segment_plant[k] and from_load[j] <= from_load[k]
    holds: from_load[j] < from_load[k] and marginal_heat_rate[j] <= marginal_heat_rate[k]
    message: >-
      The segment {k} must begin at a higher from_load than {j}, and have no lower
      marginal_heat_rate. A linear model cannot hold a curve that flattens.
  curve_stands_alone:
    for: g in curved_plant
    holds: given(fuel[g]) and heat_rate[g] == 0 and emission_factor[g] == 0
    message: >-
      {g} has a fuel curve, so it needs a fuel, and neither a heat_rate nor an emission_factor,
      which would count twice. Its CO2 is given by curve_co2_content.
