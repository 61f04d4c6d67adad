family: rps
title: Renewable portfolio standard
doc: Eligible resources supply a share of the year's demand, or the shortfall is paid for.
requires:
  dispatch: the standard counts its output

sets:
  rps_resource:
    {for: g in resource, where: 'rps_eligible[g]', symbol: '\mathcal{G}^{\mathrm{rps}}',
     doc: Resources that count towards the standard.}

parameters:
  rps_share:
    {unit: '', min: 0, max: 1, symbol: '\beta^{\mathrm{rps}}',
     doc: Share of demand that eligible resources supply.}
  rps_penalty:
    {unit: USD/MWh, min: 0, symbol: 'c^{\mathrm{rps}}', doc: Cost of falling short of the standard.}

variables:
  rps_shortfall:
    {for: w in period, min: 0, unit: MWh, symbol: '\sigma^{\mathrm{rps}}',
     doc: The period's part of the year's shortfall.}

adds:
  penalties: sum(rps_penalty * rps_shortfall[w] for w in period)

constraints:
  rps:
    label: A15
    doc: Eligible output and the shortfall make up the required share of demand.
    holds: >-
      sum(hour_weight[t] * output[g,t] for g in rps_resource for t in hour)
      + sum(rps_shortfall[w] for w in period) >= rps_share * served

checks:
  something_is_eligible:
    level: notice
    holds: rps_share == 0 or sum(1 for g in rps_resource) > 0
    message: >-
      The RPS is on, but no resource is flagged rps_eligible, so the whole standard is paid for at
      rps_penalty.

figures:
  total_rps_shortfall:
    title: RPS shortfall
    doc: The standard is missed by this much, which is paid for at rps_penalty.
    is: sum(rps_shortfall[w] for w in period)
    unit: MWh
    show: nonzero
    warn: true
