family: capacity_groups
title: Capacity limits for groups of resources
doc: >-
  The resources of a group have a least or a greatest capacity between them, old and new together.
  The limits are hard unless the group has a penalty.
requires:
  system: it declares the resources

sets:
  capacity_group: {index: k, symbol: '\mathcal{K}', doc: Groups of resources.}
  priced_capacity_group:
    {for: k in capacity_group, where: 'given(group_penalty[k])',
     symbol: '\mathcal{K}^{\mathrm{pen}}', doc: Groups that may miss their limits at a price.}

parameters:
  in_group:
    {over: [capacity_group, resource], type: flag, default: false, symbol: '\chi^{\mathrm{grp}}',
     doc: The resource belongs to the group.}
  min_group_capacity:
    {over: [capacity_group], unit: MW, min: 0, default: none, symbol: 'P^{\mathrm{grp},\min}',
     doc: Least capacity of the group.}
  max_group_capacity:
    {over: [capacity_group], unit: MW, min: 0, default: none, symbol: 'P^{\mathrm{grp},\max}',
     doc: Most capacity of the group.}
  group_penalty:
    {over: [capacity_group], unit: USD/MW, min: 0, default: none, symbol: 'c^{\mathrm{grp}}',
     doc: Yearly cost of missing a limit. Blank makes the limits hard.}

variables:
  group_miss:
    {for: k in priced_capacity_group, min: 0, unit: MW, symbol: '\sigma^{\mathrm{grp}}',
     doc: Capacity by which the group misses a limit.}

expressions:
  group_capacity:
    doc: Capacity of the group after the plan.
    symbol: 'P^{\mathrm{grp}}'
    for: k in capacity_group
    is: sum(capacity[g] for g in resource if in_group[k,g])

adds:
  penalties: sum(group_penalty[k] * group_miss[k] for k in priced_capacity_group)

constraints:
  group_floor:
    doc: The group reaches its minimum, or pays for what it lacks.
    for: k in capacity_group
    holds: >-
      group_capacity[k] + (group_miss[k] if k in priced_capacity_group else 0)
      >= min_group_capacity[k]
    price: {table: group_floor_prices}
  group_ceiling:
    doc: The group stays within its maximum, or pays for the excess.
    for: k in capacity_group
    holds: >-
      group_capacity[k] - (group_miss[k] if k in priced_capacity_group else 0)
      <= max_group_capacity[k]
    price: {table: group_ceiling_prices}

checks:
  group_has_members:
    level: notice
    for: k in capacity_group
    holds: sum(1 for g in resource if in_group[k,g]) > 0
    message: The capacity group {k} has no members. Flag them in in_group.csv.
  group_limits_in_order:
    for: k in capacity_group
    where: given(min_group_capacity[k]) and given(max_group_capacity[k])
    holds: min_group_capacity[k] <= max_group_capacity[k]
    message: >-
      {k} has a min_group_capacity above its max_group_capacity. Lower the first, or raise the
      second.

figures:
  group_limit_missed:
    title: Group's capacity limit missed
    doc: The group misses a limit by this much, which is paid for at group_penalty.
    for: k in priced_capacity_group
    is: group_miss[k]
    unit: MW
    show: nonzero
    warn: true
