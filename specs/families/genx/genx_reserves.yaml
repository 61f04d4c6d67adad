family: genx_reserves
title: Reserves, as in GenX
doc: >-
  Reserves are paid for once in each modelled step, however often that step recurs in the year. A
  dam holds them with or without water.

replaces:
  reserves:
    when: [operating_reserves]
    doc: Cost of holding reserves in the modelled steps.
    is: >-
      sum(step_length
      * (regulation_cost[g] * regulation_held[g,t] + spinning_cost[g] * spinning_held[g,t])
      for g in reserve_provider for t in hour)
