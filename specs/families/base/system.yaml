family: system
title: Zones, resources and fuels
doc: >-
  The system is a set of zones, each with its demand and its resources. A resource is a plant, a
  cluster of like plants or a store, and pays a fixed cost on the capacity that it keeps.

sets:
  zone: {index: z, symbol: '\mathcal{Z}', doc: Zones.}
  resource: {index: g, symbol: '\mathcal{G}', doc: Generators and stores.}
  fuel: {index: f, optional: true, symbol: '\mathcal{F}', doc: Fuels.}

parameters:
  zone: {over: [resource], type: map, to: zone, doc: Zone in which the resource stands.}
  fuel: {over: [resource], type: map, to: fuel, default: none, doc: Fuel that the resource burns.}
  technology:
    {over: [resource], type: text, default: none, doc: Label by which reports group resources.}
  storage:
    {over: [resource], type: flag, default: false, symbol: '\chi^{\mathrm{st}}',
     doc: The resource is a store.}
  hydro:
    {over: [resource], type: flag, default: false, symbol: '\chi^{\mathrm{hyd}}',
     doc: The resource draws on a reservoir.}
  unit_commitment:
    {over: [resource], type: flag, default: false, symbol: '\chi^{\mathrm{uc}}',
     doc: The resource runs in units that start and stop.}
  rps_eligible:
    {over: [resource], type: flag, default: false, symbol: '\chi^{\mathrm{rps}}',
     doc: The resource's output counts as renewable.}
  existing_capacity:
    {over: [resource], unit: MW, min: 0, default: 0, symbol: 'P^{0}',
     doc: Capacity before the plan.}
  unit_size:
    {over: [resource], unit: MW, above: 0, default: 1, symbol: 'U',
     doc: Size of one unit under unit commitment.}
  fixed_cost:
    {over: [resource], unit: USD/MW, default: 0, symbol: 'c^{\mathrm{fix}}',
     doc: Yearly cost of keeping capacity.}
  energy_fixed_cost:
    {over: [resource], unit: USD/MWh, default: 0, symbol: 'c^{\mathrm{fix},E}',
     doc: Yearly cost of keeping a store's or a reservoir's energy capacity.}
  demand:
    {over: [zone, hour], unit: MW, symbol: 'D', doc: Demand. It may be negative.}
  fuel_price:
    {over: [fuel, hour], unit: USD/MMBtu, symbol: 'c^{\mathrm{fuel}}', doc: Price of fuel.}

variables:
  capacity: {for: g in resource, min: 0, unit: MW, symbol: 'P', doc: Capacity after the plan.}

expressions:
  size:
    doc: Step in which capacity is built, retired and committed.
    symbol: '\Omega'
    for: g in resource
    is: unit_size[g] if g in committed else quantity(1, 'MW')
  served:
    doc: Demand of the whole year, on which policies are set.
    symbol: 'D^{\mathrm{year}}'
    is: sum(hour_weight[t] * demand[z,t] for z in zone for t in hour)

constraints:
  capacity_as_it_stands:
    when: [not investment]
    doc: Without investment, nothing is built or retired.
    for: g in resource
    holds: capacity[g] == existing_capacity[g]

costs:
  fixed:
    label: A19
    doc: Fixed cost of the capacity that is kept.
    is: sum(fixed_cost[g] * capacity[g] for g in resource)
  penalties:
    label: A23
    doc: Cost of missing policies, to which each policy adds its own.
    is: '0'

checks:
  store_or_reservoir:
    for: g in resource
    holds: not (storage[g] and hydro[g])
    message: >-
      {g} is flagged both storage and hydro. Clear one flag: a pumped plant is storage, and a dam
      that a river fills is hydro.
  weights_make_a_year:
    level: notice
    # Periods that stand only for themselves may be meant as part of a year.
    holds: >-
      sum(weight[w] for w in period) <= 1.05 * quantity(8760, 'h')
      and (sum(weight[w] for w in period) >= 0.95 * quantity(8760, 'h')
      or sum(abs(weight[w] - hours[w]) for w in period) == 0)
    message: >-
      The periods' weights do not add up to a year of 8760 hours, but fixed costs, investment costs
      and yearly limits are those of one year. Scale the weights in periods.csv.
