family: cohorts
title: Capacity over the stages
doc: >-
  Capacity stands in cohorts: what existed, and what each stage builds. A cohort is gone when its
  life ends, and may shrink before. While it is alive, it pays the yearly investment cost of the
  stage that built it, on all that was built.
# Besides the data that the cohorts read outside `at`.
same_in_all_years:
  [can_retire, unit_size, circuit_size, existing_forward_capacity, existing_backward_capacity]

patterns:
  cohorts:
    doc: A capacity that is built, retired and paid for in cohorts.
    takes:
      capacity: {doc: The year's capacity.}
      price: {default: none, doc: Yearly cost of new capacity.}
      lifetime: {default: none, doc: Years for which what is built stands.}
      existing: {default: 0, doc: Capacity before the plan.}
      retirement_year: {default: none, doc: Year in which what exists is gone.}
      can_retire: {default: true, doc: Whether a cohort may shrink.}
      max_new: {default: none, doc: Most built capacity that may stand at one time.}
      size: {default: unit_of(capacity), doc: Capacity of one unit.}
      integer: {default: integer_investment, doc: Whether units are whole.}
      retired: {default: none, doc: A variable of the year that is to count the units retired.}

    variables:
      built: {when: [investment], min: 0, unit: '', integer: integer, symbol: 'n', doc: Units built.}
      payments:
        {when: [investment], unit: USD, derived: true, symbol: '\Gamma',
         doc: Yearly investment cost of the earlier cohorts that are alive.}
      old_retired:
        when: [investment]
        for: s in stage
        where: can_retire and old_alive[s] > 0
        min: 0
        integer: integer
        symbol: '\bar{r}'
        doc: Units of what existed that retire early as the stage opens.
      new_retired:
        when: [investment]
        for: v in stage, s in stage
        where: can_retire and v < s and alive[v,s] > 0
        min: 0
        integer: integer
        symbol: '\hat{r}'
        doc: Units built in one stage that retire early as another opens.

    expressions:
      old_alive:
        doc: What existed is alive before its retirement year.
        symbol: '\bar{\alpha}'
        for: s in stage
        is: 0 if given(retirement_year) and first_year[s] >= retirement_year else 1
      alive:
        when: [investment]
        doc: A cohort is alive in the stage that builds it, and in those that open within its life.
        symbol: '\hat{\alpha}'
        for: v in stage, s in stage
        is: >-
          0 if s < v or v < s and given(lifetime) and first_year[s] >= first_year[v] + lifetime
          else 1
      old:
        when: [investment]
        doc: What stands of what existed.
        symbol: '\bar{x}'
        for: s in stage
        where: old_alive[s] > 0
        is: existing - size * sum(old_retired[u] for u in stage if can_retire and u <= s)
      standing:
        when: [investment]
        doc: Units that stand of a cohort.
        symbol: '\hat{x}'
        for: v in stage, s in stage
        where: alive[v,s] > 0
        is: at(v, built) - sum(new_retired[v,u] for u in stage if can_retire and v < u <= s)
      unit_cost:
        when: [investment]
        doc: What the year's costs charge for a unit that is built.
        symbol: '\gamma'
        is: cost_per(built)

    adds:
      investment: {when: [investment], is: payments + price * size * built}

    constraints:
      total:
        when: [investment]
        doc: Capacity is the sum of the cohorts that are alive.
        for: s in stage
        holds: >-
          at(s, capacity) == (old[s] if old_alive[s] > 0 else 0)
          + size * sum(standing[v,s] for v in stage if alive[v,s] > 0)
      old_limit:
        when: [investment]
        doc: No more is retired than existed.
        for: s in stage
        where: can_retire and old_alive[s] > 0
        holds: old[s] >= 0
      new_limit:
        when: [investment]
        doc: No more of a cohort is retired than was built.
        for: v in stage, s in stage
        where: can_retire and v < s and alive[v,s] > 0
        holds: standing[v,s] >= 0
      room:
        when: [investment]
        doc: The built cohorts share the room at the site.
        for: s in stage
        where: at(s, given(max_new))
        holds: size * sum(standing[v,s] for v in stage if alive[v,s] > 0) <= at(s, max_new)
      retiring:
        when: [investment]
        doc: A stage retires what its cohorts do.
        for: s in stage
        where: given(retired)
        holds: >-
          at(s, retired) == (old_retired[s] if can_retire and old_alive[s] > 0 else 0)
          + sum(new_retired[v,s] for v in stage if can_retire and v < s and alive[v,s] > 0)
      paying:
        when: [investment]
        doc: An earlier cohort that is alive pays for all that was built, at the price of its stage.
        for: s in stage
        holds: >-
          at(s, payments)
          == sum(at(v, unit_cost) * at(v, built) for v in stage if v < s and alive[v,s] > 0)
      as_it_stands:
        when: [not investment]
        doc: Without investment, what existed stands while it is alive.
        for: s in stage
        holds: at(s, capacity) == existing * old_alive[s]

parameters:
  lifetime:
    {over: [resource], unit: year, above: 0, default: none, symbol: 'y^{\mathrm{life}}',
     doc: Years for which what is built stands.}
  retirement_year:
    {over: [resource], unit: year, default: none, symbol: 'y^{\mathrm{ret}}',
     doc: Year in which the existing capacity is gone.}

# The year's own rows forbid retirement where can_retire is off, through what `retired` names.
uses:
  power:
    pattern: cohorts
    symbol: 'P'
    for: g in resource
    capacity: capacity[g]
    existing: existing_capacity[g]
    size: size[g]
    built: new_units[g]
    retired: retired_units[g]
    max_new: max_new_capacity[g]
    lifetime: lifetime[g]
    retirement_year: retirement_year[g]
  energy:
    pattern: cohorts
    symbol: 'E'
    for: g in store
    capacity: energy_capacity[g]
    existing: existing_energy[g]
    size: energy_unit_size[g]
    built: new_energy[g] / energy_unit_size[g]
    retired: retired_energy[g] / energy_unit_size[g]
    unit_cost: >-
      energy_unit_size[g] * cost_per(new_energy[g])
      + (cost_per(new_energy_units[g]) if g in modular_store else 0)
    max_new: max_new_energy[g]
    lifetime: lifetime[g]
    retirement_year: retirement_year[g]
  charging:
    pattern: cohorts
    symbol: 'Q'
    for: g in separate_store
    capacity: charge_capacity[g]
    existing: existing_charge_capacity[g]
    size: 1
    built: new_charge_capacity[g]
    retired: retired_charge_capacity[g]
    can_retire: can_retire[g]
    max_new: max_new_charge_capacity[g]
    lifetime: lifetime[g]
    retirement_year: retirement_year[g]
  lines:
    pattern: cohorts
    symbol: 'K'
    for: l in line
    capacity: line_capacity[l]
    existing: existing_line_capacity[l]
    size: 1
    built: new_line_capacity[l]
    unit_cost: >-
      cost_per(new_line_capacity[l])
      + (cost_per(new_circuits[l]) / circuit_size[l] if l in circuit_line else 0)
    can_retire: false
    max_new: max_new_line_capacity[l]

variables:
  capacity_before:
    {for: g in resource, unit: MW, derived: true, symbol: 'P^{\mathrm{prev}}',
     doc: Capacity in the stage before.}

constraints:
  capacity_handed_on:
    doc: Each stage finds the capacity of the one before, and the first what exists.
    for: g in resource, s in stage
    holds: >-
      at(s, capacity_before[g])
      == (at(s-1, capacity[g]) if s in later_stage else existing_capacity[g])

replaces:
  # These hold each year to what existed before the plan.
  total_capacity: removed
  retire_limit: removed
  capacity_as_it_stands: removed
  total_energy_capacity: removed
  energy_retire_limit: removed
  energy_capacity_as_it_stands: removed
  total_charge_capacity: removed
  charge_capacity_as_it_stands: removed
  total_line_capacity: removed
  line_capacity_as_it_stands: removed
  retired_charge_capacity:
    {for: g in separate_store, min: 0, unit: MW, integer: integer_investment, symbol: 'Q^{-}',
     doc: Charging capacity retired.}
  retired_capacity:
    when: [investment]
    title: Retired
    doc: Capacity that leaves as the stage opens, early or at the end of its life.
    for: g in resource
    is: max(capacity_before[g] + size[g] * new_units[g] - capacity[g], 0)
    unit: MW
    show: never
  capacity_left_over:
    title: Left over from whole units
    doc: >-
      Every whole unit of the resource is retired, and this part of a unit stays until its
      retirement_year. To let it go, make existing_capacity a multiple of the unit's size.
    for: g in resource
    where: integer_investment and existing_capacity[g] > size[g]
    is: capacity[g] if 1e-6 < capacity[g] / size[g] < 1 - 1e-6 else 0
    unit: MW
    show: nonzero
    warn: true

figures:
  retired_capacity:
    when: [not investment]
    title: Retired
    doc: Capacity that reaches its retirement_year as the stage opens.
    for: g in resource
    is: capacity_before[g] - capacity[g]
    unit: MW
    show: never
