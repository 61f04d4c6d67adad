family: energy_shares
title: Energy shares over groups of zones
doc: >-
  Each requirement asks for a share of the year's demand in some zones, and credits the output of
  some resources, wherever they stand. It is hard unless it has a penalty.
requires:
  dispatch: the requirements count its output

sets:
  energy_share: {index: e, symbol: '\mathcal{E}', doc: Energy share requirements.}
  priced_energy_share:
    {for: e in energy_share, where: 'given(share_penalty[e])', symbol: '\mathcal{E}^{\mathrm{pen}}',
     doc: Requirements that may be missed at a price.}

parameters:
  required_share:
    {over: [energy_share, zone], unit: '', min: 0, max: 1, default: 0,
     symbol: '\beta^{\mathrm{shr}}', doc: Share of the zone's demand that must be credited.}
  share_credit:
    {over: [energy_share, resource], unit: '', min: 0, default: 0, symbol: '\psi^{\mathrm{shr}}',
     doc: Credit for each unit of the resource's output.}
  share_counts_storage_losses:
    {over: [energy_share], type: flag, default: false, symbol: '\chi^{\mathrm{loss}}',
     doc: What a zone's stores lose counts as its demand.}
  share_counts_line_losses:
    {over: [energy_share], type: flag, default: false, symbol: '\chi^{\mathrm{line}}',
     doc: A zone's part of the line losses counts as its demand.}
  share_penalty:
    {over: [energy_share], unit: USD/MWh, min: 0, default: none, symbol: 'c^{\mathrm{shr}}',
     doc: Cost of falling short. Blank makes the requirement hard.}

variables:
  share_shortfall:
    {for: 'e in priced_energy_share, w in period', min: 0, unit: MWh,
     symbol: '\sigma^{\mathrm{shr}}', doc: The period's part of the year's shortfall.}

expressions:
  share_earned:
    doc: Credit earned in an hour.
    symbol: 'S^{\mathrm{shr}}'
    for: e in energy_share, t in hour
    is: sum(share_credit[e,g] * output[g,t] for g in resource if share_credit[e,g] > 0)
  share_basis:
    doc: Demand on which the requirement is set.
    symbol: 'D^{\mathrm{shr}}'
    for: e in energy_share, z in zone, t in hour
    is: >-
      demand[z,t] + sum(charge[g,t] - output[g,t] for g in store
      if zone[g] == z and share_counts_storage_losses[e])

adds:
  share_basis:
    when: [line_losses]
    for: e in energy_share, z in zone, t in hour
    where: share_counts_line_losses[e]
    is: zone_loss[z,t]
  penalties: >-
    sum(share_penalty[e] * share_shortfall[e,w] for e in priced_energy_share for w in period)

constraints:
  share_is_met:
    doc: Credited output, with any shortfall that is paid for, makes up the zones' shares.
    for: e in energy_share
    holds: >-
      sum(hour_weight[t] * share_earned[e,t] for t in hour)
      + sum(share_shortfall[e,w] for w in period if e in priced_energy_share)
      >= sum(hour_weight[t] * required_share[e,z] * share_basis[e,z,t] for z in zone for t in hour
      if required_share[e,z] > 0)
    price: {table: energy_share_prices}

checks:
  share_has_suppliers:
    level: notice
    for: e in energy_share
    holds: >-
      max(required_share[e,z] for z in zone) == 0 or max(share_credit[e,g] for g in resource) > 0
    message: >-
      No resource earns credit towards the energy share {e}. Name those that do in share_credit.csv.

figures:
  share_missed:
    title: Energy share missed
    doc: The requirement is missed by this much, which is paid for at share_penalty.
    for: e in priced_energy_share
    is: sum(share_shortfall[e,w] for w in period)
    unit: MWh
    show: nonzero
    warn: true
