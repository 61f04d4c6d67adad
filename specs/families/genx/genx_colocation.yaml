family: genx_colocation
title: Co-located resources, as in GenX
doc: >-
  GenX rates a store behind an inverter on the DC side, lets only stores draw on the grid, limits
  reserves by the connection, and counts no co-located output as generation under a CO2 limit.
requires:
  colocation: it changes how sites run

parameters:
  dc_side_efficiency:
    {when: [storage], over: [resource], unit: '', above: 0, max: 1, default: 1,
     symbol: '\eta^{\mathrm{dc}}',
     doc: Efficiency of the inverter behind which a store has one DC rating for both directions.}
  group_weight:
    {when: [capacity_groups], over: [resource], unit: '', min: 0, default: 1,
     symbol: '\psi^{\mathrm{grp}}', doc: What each MW of a co-located resource counts in a group.}
  site_regulation_share:
    {when: [operating_reserves], over: [resource], unit: '', min: 0, default: none,
     symbol: '\bar{b}^{\mathrm{reg,site}}', doc: Share of a connection that its site can regulate.}
  site_spinning_share:
    {when: [operating_reserves], over: [resource], unit: '', min: 0, default: none,
     symbol: '\bar{b}^{\mathrm{spin,site}}',
     doc: Share of a connection that its site can hold as spinning reserve.}

expressions:
  dc_rating_used:
    when: [storage]
    doc: >-
      A store's capacity is the most that it draws on the AC side. Its discharge takes up more of
      that, by the inverter's losses both ways.
    symbol: 'p^{\mathrm{dc}}'
    for: g in store & sited_resource, t in hour
    is: >-
      output[g,t] / dc_side_efficiency[g] ** 2 + charge[g,t]
      + ((regulation[g,t] + spinning_reserve[g,t]) / dc_side_efficiency[g] ** 2
      + charging_regulation[g,t] if g in reserve_provider else 0)

adds:
  dc_rating_used:
    when: [storage_standby]
    for: g in store & sited_resource, t in hour
    is: standby_discharge[g,t] / dc_side_efficiency[g] ** 2 + standby_charge[g,t]
  group_capacity:
    when: [capacity_groups]
    for: k in capacity_group
    is: sum((group_weight[g] - 1) * capacity[g] for g in sited_resource if in_group[k,g])
  co2_earned:
    when: [co2_limits]
    for: c in co2_limit, z in zone, t in hour
    is: >-
      -co2_generation_rate[c,z] * sum(output[g,t] for g in sited_resource - store if zone[g] == z)

replaces:
  standby_discharge_limit:
    when: [storage_standby]
    doc: The energy for a pledged discharge is there as the step begins, except on a site.
    for: g in store - sited_resource, t in hour
    holds: >-
      step_length * (output[g,t] + standby_discharge[g,t]) / discharge_efficiency[g]
      <= stored_before[g,t]

constraints:
  import_only_to_charge:
    doc: A site takes from the grid no more than its stores charge.
    for: c in site_connection, t in hour
    holds: >-
      site_import[c,t] <= sum(charge[g,t] for g in sited_resource & store
      if behind_connection[g] == c)
  site_regulation_limit:
    when: [operating_reserves]
    doc: A site regulates with only a share of its connection.
    for: c in site_connection, t in hour
    holds: >-
      sum(regulation_held[g,t] for g in sited_resource & reserve_provider
      if behind_connection[g] == c) <= site_regulation_share[c] * capacity[c]
  site_spinning_limit:
    when: [operating_reserves]
    doc: A site holds only a share of its connection as spinning reserve.
    for: c in site_connection, t in hour
    holds: >-
      sum(spinning_held[g,t] for g in sited_resource & reserve_provider
      if behind_connection[g] == c) <= site_spinning_share[c] * capacity[c]
  dc_rating_limit:
    when: [storage]
    doc: Charging and discharging share the store's DC rating.
    for: g in store & sited_resource, t in hour
    where: dc_side_efficiency[g] < 1
    holds: dc_rating_used[g,t] <= capacity[g]
