family: pypsa_capacity
title: Capacity as in PyPSA
doc: >-
  A capacity is either given or extendable. An extendable one is chosen between two limits, pays its
  fixed cost on all of it, and is the same in every stage in which it is extendable. In a stage in
  which an asset is not active, it is given as 0.
requires:
  converters: it sizes them
  tanks: it sizes them
excludes:
  investment: capacity is chosen once, and not built and retired in cohorts

patterns:
  extendable:
    doc: A capacity that is chosen once for all stages, perhaps in whole modules.
    takes:
      capacity: {doc: The year's capacity.}
      chosen: {doc: Whether it is extendable in the year.}
      module_size: {doc: 'Capacity of one module, or a blank.'}
    variables:
      modules:
        {where: chosen and given(module_size), min: 0, integer: true, symbol: 'n', doc: Modules.}
    constraints:
      whole:
        doc: A modular capacity is a whole number of modules.
        where: chosen and given(module_size)
        holds: capacity == module_size * modules
      lasting:
        doc: A stage keeps the capacity of the one before.
        for: s in later_stage
        where: at(s, chosen) and at(s-1, chosen)
        holds: at(s, capacity) == at(s-1, capacity)

parameters:
  converter_extendable:
    {over: [converter], type: flag, default: false, symbol: 'x^{\mathrm{cnv}}',
     doc: The converter's capacity is chosen.}
  min_converter_capacity:
    {over: [converter], min: 0, default: 0, symbol: 'P^{\min,\mathrm{cnv}}',
     doc: Least capacity that may be chosen.}
  max_converter_capacity:
    {over: [converter], min: 0, default: none, symbol: 'P^{\max,\mathrm{cnv}}',
     doc: Most capacity that may be chosen.}
  tank_extendable:
    {over: [tank], type: flag, default: false, symbol: 'x^{\mathrm{tank}}',
     doc: The tank's capacity is chosen.}
  min_tank_capacity:
    {over: [tank], min: 0, default: 0, symbol: 'P^{\min,\mathrm{tank}}',
     doc: Least capacity that may be chosen.}
  max_tank_capacity:
    {over: [tank], min: 0, default: none, symbol: 'P^{\max,\mathrm{tank}}',
     doc: Most capacity that may be chosen.}

uses:
  converter_choice:
    doc: Converters.
    pattern: extendable
    symbol: '\mathrm{cnv}'
    for: v in converter
    capacity: converter_capacity[v]
    chosen: converter_extendable[v]
    module_size: converter_size[v]
  tank_choice:
    doc: Tanks.
    pattern: extendable
    symbol: '\mathrm{tank}'
    for: b in tank
    capacity: tank_capacity[b]
    chosen: tank_extendable[b]
    module_size: tank_size[b]

# Operation reads these, so that a capacity that is given does not link the periods to the plan.
expressions:
  converter_rating:
    doc: Capacity with which the converter runs.
    symbol: 'R^{\mathrm{cnv}}'
    for: v in converter
    is: converter_capacity[v] if converter_extendable[v] else existing_converter_capacity[v]
  tank_rating:
    doc: Capacity with which the tank runs.
    symbol: 'R^{\mathrm{tank}}'
    for: b in tank
    is: tank_capacity[b] if tank_extendable[b] else existing_tank_capacity[b]

replaces:
  converter_capacity:
    for: v in converter
    min: min_converter_capacity[v] if converter_extendable[v] else existing_converter_capacity[v]
    max: max_converter_capacity[v] if converter_extendable[v] else existing_converter_capacity[v]
    symbol: 'P^{\mathrm{cnv}}'
    doc: Capacity for throughput.
  tank_capacity:
    for: b in tank
    min: min_tank_capacity[b] if tank_extendable[b] else existing_tank_capacity[b]
    max: max_tank_capacity[b] if tank_extendable[b] else existing_tank_capacity[b]
    symbol: 'P^{\mathrm{tank}}'
    doc: Amount that a store holds, or the power of a storage unit.
  converter_size:
    {over: [converter], above: 0, default: none, symbol: '\Omega^{\mathrm{cnv}}',
     doc: 'Capacity of one module. Where it is blank, any amount may be chosen.'}
  tank_size:
    {over: [tank], above: 0, default: none, symbol: '\Omega^{\mathrm{tank}}',
     doc: 'Capacity of one module. Where it is blank, any amount may be chosen.'}

  # These belong to cohorts.
  converter_units_as_it_stands: removed
  converter_units_old_alive: removed
  max_new_converter_capacity: removed
  converter_investment_cost: removed
  converter_lifetime: removed
  converter_retirement_year: removed
  converter_can_retire: removed
  tank_units_as_it_stands: removed
  tank_units_old_alive: removed
  max_new_tank_capacity: removed
  tank_investment_cost: removed
  tank_lifetime: removed
  tank_retirement_year: removed
  tank_can_retire: removed
