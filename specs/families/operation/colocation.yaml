family: colocation
title: Plants and stores behind one connection
doc: >-
  Plants, stores and electrolysers on one site share a connection to the grid, and some of them an
  inverter. Each connection and inverter is a resource, built and paid for like any other, that
  generates nothing. All power is measured on the grid's side of the inverter, whose losses belong
  in the availability and efficiencies of what stands behind it.
requires:
  dispatch: the connection limits its output

sets:
  site_connection:
    {for: g in resource, where: 'is_connection[g]', symbol: '\mathcal{G}^{\mathrm{con}}',
     doc: Connections to the grid.}
  site_inverter:
    {for: g in resource, where: 'is_inverter[g]', symbol: '\mathcal{G}^{\mathrm{inv}}',
     doc: Inverters.}
  sited_resource:
    {for: g in resource, where: 'given(behind_connection[g])',
     symbol: '\mathcal{G}^{\mathrm{site}}', doc: Resources behind a connection.}

parameters:
  is_connection:
    {over: [resource], type: flag, default: false, doc: The resource is a site's connection.}
  is_inverter:
    {over: [resource], type: flag, default: false, doc: The resource is a site's inverter.}
  behind_connection:
    {over: [resource], type: map, to: resource, default: none,
     doc: Connection through which the resource reaches the grid.}
  behind_inverter:
    {over: [resource], type: map, to: resource, default: none,
     doc: Inverter through which the resource's power passes.}
  connection_ratio:
    {over: [resource], unit: '', above: 0, default: none, symbol: '\rho^{\mathrm{con}}',
     doc: 'The resource''s capacity, as a multiple of its connection''s. Blank leaves it free.'}
  inverter_ratio:
    {over: [resource], unit: '', above: 0, default: none, symbol: '\rho^{\mathrm{inv}}',
     doc: 'The resource''s capacity, as a multiple of its inverter''s. Blank leaves it free.'}

variables:
  site_export:
    {for: 'c in site_connection, t in hour', min: 0, unit: MW, symbol: 'p^{\mathrm{exp}}',
     doc: Power that the site sends to the grid.}
  site_import:
    {for: 'c in site_connection, t in hour', min: 0, unit: MW, symbol: 'p^{\mathrm{imp}}',
     doc: Power that the site takes from the grid.}

expressions:
  power_pledged:
    doc: Power that a resource holds ready beyond what it gives or draws.
    symbol: 'p^{\mathrm{pld}}'
    for: g in resource, t in hour
    is: regulation_held[g,t] + spinning_reserve[g,t] if g in reserve_provider else 0

adds:
  power_pledged:
    when: [storage_standby]
    for: g in store, t in hour
    is: standby_discharge[g,t] + standby_charge[g,t]
  share_earned:
    when: [energy_shares]
    for: e in energy_share, t in hour
    is: sum(share_credit[e,c] * site_export[c,t] for c in site_connection if share_credit[e,c] > 0)
  matched_supply:
    when: [hourly_matching]
    for: z in zone, t in hour
    is: sum(site_export[c,t] for c in site_connection if zone[c] == z and matched[c])
  variable: >-
    sum(hour_weight[t] * variable_cost[c,t] * site_export[c,t]
    for c in site_connection for t in hour)

constraints:
  equipment_gives_no_power:
    doc: A connection or an inverter only passes power on.
    for: g in site_connection | site_inverter, t in hour
    holds: output[g,t] == 0
  site_balance:
    doc: What the site makes and does not use itself passes through its connection.
    for: c in site_connection, t in hour
    holds: >-
      site_export[c,t] - site_import[c,t] == sum(output[g,t] - (charge[g,t] if g in store else 0)
      - (electrolysis[g,t] if g in hydrogen_plant else 0)
      for g in sited_resource if behind_connection[g] == c)
  connection_limit:
    doc: Flow either way, with all that the site has pledged, stays within the connection.
    for: c in site_connection, t in hour
    holds: >-
      site_export[c,t] + site_import[c,t]
      + sum(power_pledged[g,t] for g in sited_resource if behind_connection[g] == c)
      <= availability[c,t] * capacity[c]
  inverter_limit:
    doc: Output, charging and pledges share the inverter.
    for: i in site_inverter, t in hour
    holds: >-
      sum(output[g,t] + (charge[g,t] if g in store else 0) + power_pledged[g,t]
      + (electrolysis[g,t] if g in hydrogen_plant else 0)
      for g in resource if behind_inverter[g] == i) <= availability[i,t] * capacity[i]
  sized_to_connection:
    doc: A plant may have a fixed ratio to its connection.
    for: g in sited_resource
    holds: capacity[g] == connection_ratio[g] * capacity[behind_connection[g]]
  sized_to_inverter:
    doc: A plant may have a fixed ratio to its inverter.
    for: g in resource
    where: given(behind_inverter[g])
    holds: capacity[g] == inverter_ratio[g] * capacity[behind_inverter[g]]

checks:
  connection_is_one:
    for: g in sited_resource
    holds: is_connection[behind_connection[g]] and zone[behind_connection[g]] == zone[g]
    message: >-
      The behind_connection of {g} must be a resource in its zone that is flagged is_connection.
  inverter_is_one:
    for: g in resource
    where: given(behind_inverter[g])
    holds: is_inverter[behind_inverter[g]]
    message: The behind_inverter of {g} must be a resource that is flagged is_inverter.
  equipment_is_nothing_else:
    for: g in site_connection | site_inverter
    holds: >-
      not storage[g] and not hydro[g] and g not in must_run_plant and g not in reserve_provider
      and min_output[g] == 0
    message: >-
      {g} is a connection or an inverter, so it can have no other kind's flag, no reserves and no
      min_output. Give those to the resources behind it.
  site_holds_plants_and_stores:
    for: g in sited_resource
    holds: not is_connection[g] and g not in flexible_load
    message: '{g} is a connection or flexible demand, so it cannot stand behind a connection.'
