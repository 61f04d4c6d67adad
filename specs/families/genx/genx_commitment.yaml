family: genx_commitment
title: Up and down times, as in GenX
doc: An up or down time includes the step in which the unit starts or stops.

replaces:
  min_up:
    when: [unit_commitment]
    doc: Units started within the up time that ends with this step are still online.
    for: g in committed, t in hour
    where: min_up_time[g] > 0
    holds: online[g,t] >= sum(started[g,u] for u in trailing(t, min_up_time[g] / step_length))
    hint: lazy
  min_down:
    when: [unit_commitment]
    doc: Units stopped within the down time that ends with this step are still offline.
    for: g in committed, t in hour
    where: min_down_time[g] > 0
    holds: >-
      online[g,t] + sum(stopped[g,u] for u in trailing(t, min_down_time[g] / step_length))
      <= capacity[g] / size[g]
    hint: lazy
