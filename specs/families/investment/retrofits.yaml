family: retrofits
title: Retrofits
doc: >-
  Some capacity is built only out of old plants that retire to make way, as when a coal plant is
  converted to gas or fitted with capture. A pool joins the old plants to what they may become.
requires:
  investment: a retrofit retires one plant and builds another

sets:
  retrofit_pool:
    {index: k, optional: true, symbol: '\mathcal{K}^{\mathrm{fit}}',
     doc: Pools of old plants and their retrofits.}

parameters:
  retires_into:
    {over: [resource], type: map, to: retrofit_pool, default: none,
     doc: Pool that may reuse what the resource retires.}
  built_out_of:
    {over: [resource], type: map, to: retrofit_pool, default: none,
     doc: Pool out of which all the resource's new capacity comes.}
  retrofit_yield:
    {over: [resource], unit: '', above: 0, default: 1, symbol: '\eta^{\mathrm{fit}}',
     doc: New capacity for each MW of old that it takes.}

constraints:
  retrofit_limit:
    doc: A pool's retrofits take no more than its old plants retire.
    for: k in retrofit_pool
    holds: >-
      sum(size[g] * new_units[g] / retrofit_yield[g] for g in resource if built_out_of[g] == k)
      <= sum(size[g] * retired_units[g] for g in resource if retires_into[g] == k)

checks:
  pool_has_old_plants:
    level: notice
    for: k in retrofit_pool
    holds: sum(1 for g in resource if retires_into[g] == k and can_retire[g]) > 0
    message: No resource that can retire has {k} under retires_into, so nothing is built out of it.
