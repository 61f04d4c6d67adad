family: genx_flexible_demand
title: Flexible demand, as in GenX
doc: >-
  The longest delay counts the energy that is drawn, and not the demand that it makes up. With
  losses, some demand is therefore made up later than that.

replaces:
  delay_limit:
    when: [flexible_demand]
    doc: As much energy as is owed is drawn in the whole steps within the longest delay.
    for: g in flexible_load, t in hour
    holds: >-
      backlog[g,t] <= sum(step_length * make_up[g,u]
      for u in following(t, floor(max_delay[g] / step_length)))
