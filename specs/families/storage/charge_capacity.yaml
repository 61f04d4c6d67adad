family: charge_capacity
title: Stores with their own charging capacity
doc: >-
  Some stores charge through one machine and discharge through another, as hydrogen does. Their
  charging capacity is planned and paid for apart.
requires:
  storage: it changes how stores charge

sets:
  separate_store:
    {for: g in store, where: 'separate_charging[g]', symbol: '\mathcal{G}^{\mathrm{sep}}',
     doc: Stores with their own charging capacity.}

parameters:
  separate_charging:
    {over: [resource], type: flag, default: false, doc: The store has its own charging capacity.}
  existing_charge_capacity:
    {over: [resource], unit: MW, min: 0, default: 0, symbol: 'Q^{0}',
     doc: Charging capacity before the plan.}
  charge_fixed_cost:
    {over: [resource], unit: USD/MW, default: 0, symbol: 'c^{\mathrm{fix},Q}',
     doc: Yearly cost of keeping charging capacity.}
  charge_investment_cost:
    {when: [investment], over: [resource], unit: USD/MW, default: 0, symbol: 'c^{\mathrm{inv},Q}',
     doc: Yearly cost of new charging capacity.}
  max_new_charge_capacity:
    {when: [investment], over: [resource], unit: MW, min: 0, default: none, symbol: '\bar{Q}',
     doc: Most charging capacity that may be added.}
  min_charge_capacity:
    {when: [investment], over: [resource], unit: MW, min: 0, default: none, symbol: 'Q^{\min}',
     doc: Least charging capacity after the plan.}
  max_charge_capacity:
    {when: [investment], over: [resource], unit: MW, min: 0, default: none, symbol: 'Q^{\max}',
     doc: Most charging capacity after the plan.}

variables:
  charge_capacity:
    {for: g in separate_store, min: 0, unit: MW, symbol: 'Q',
     doc: Charging capacity after the plan.}
  new_charge_capacity:
    when: [investment]
    for: g in separate_store
    min: 0
    max: max_new_charge_capacity[g]
    unit: MW
    integer: integer_investment
    symbol: 'Q^{+}'
    doc: Charging capacity built.
  retired_charge_capacity:
    when: [investment]
    for: g in separate_store
    min: 0
    max: existing_charge_capacity[g] if can_retire[g] else 0
    unit: MW
    integer: integer_investment
    symbol: 'Q^{-}'
    doc: Charging capacity retired.

adds:
  fixed: sum(charge_fixed_cost[g] * charge_capacity[g] for g in separate_store)
  investment:
    when: [investment]
    is: sum(charge_investment_cost[g] * new_charge_capacity[g] for g in separate_store)

replaces:
  charge_limit:
    doc: Charging stays within the available capacity of the machine that charges.
    for: g in store, t in hour
    holds: >-
      charge[g,t]
      <= availability[g,t] * (charge_capacity[g] if g in separate_store else capacity[g])
  shared_power_limit:
    doc: In the other stores, charging and discharging share one capacity.
    for: g in store - separate_store, t in hour
    holds: output[g,t] + charge[g,t] <= capacity[g]
    hint: lazy

constraints:
  total_charge_capacity:
    when: [investment]
    doc: Charging capacity is what existed, plus what is built, less what is retired.
    for: g in separate_store
    holds: >-
      charge_capacity[g] == existing_charge_capacity[g]
      + new_charge_capacity[g] - retired_charge_capacity[g]
  charge_capacity_floor:
    when: [investment]
    doc: Charging capacity reaches its minimum.
    for: g in separate_store
    holds: charge_capacity[g] >= min_charge_capacity[g]
  charge_capacity_ceiling:
    when: [investment]
    doc: Charging capacity stays within its maximum.
    for: g in separate_store
    holds: charge_capacity[g] <= max_charge_capacity[g]
  charge_capacity_as_it_stands:
    when: [not investment]
    doc: Without investment, no charging capacity is built or retired.
    for: g in separate_store
    holds: charge_capacity[g] == existing_charge_capacity[g]

checks:
  only_stores_charge:
    for: g in resource - store
    holds: not separate_charging[g]
    message: >-
      {g} is flagged separate_charging but not storage. Set its storage flag, or clear the other.
  charge_growth_has_a_price:
    when: [investment]
    level: notice
    for: g in separate_store
    where: not (given(max_new_charge_capacity[g]) or given(max_charge_capacity[g]))
    holds: >-
      charge_investment_cost[g] != 0
      or (charge_fixed_cost[g] > 0 and existing_charge_capacity[g] == 0)
    message: >-
      {g} has no charge_investment_cost and no max_new_charge_capacity, so its charging capacity
      can grow for nothing, without limit. Give it a cost, or a max_new_charge_capacity of 0.
  charging_data_without_flag:
    level: notice
    for: g in store - separate_store
    holds: existing_charge_capacity[g] == 0
    message: >-
      {g} is not flagged separate_charging, so its existing_charge_capacity is not read. Set that
      flag if it charges through a machine of its own.
