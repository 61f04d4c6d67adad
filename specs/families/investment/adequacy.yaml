family: adequacy
title: Adequacy
doc: >-
  Where, when and for how long demand goes unserved. These figures change nothing in the plan. A
  zone is short while it sheds more than a kilowatt, in any segment.

figures:
  unserved_by_zone:
    when: [unserved_energy]
    title: Unserved energy by zone
    doc: The zone's demand that is left unserved in the year.
    for: z in zone
    is: sum(hour_weight[t] * unserved[s,z,t] for s in segment for t in hour)
    unit: MWh
    show: never
  unserved_by_period:
    when: [unserved_energy]
    title: Unserved energy by period
    doc: Demand left unserved in the period's own hours, however often it recurs in the year.
    for: w in period
    is: sum(step_length * unserved[s,z,t] for s in segment for z in zone for t in hours_in(w))
    unit: MWh
    show: never
  hours_short_by_zone:
    when: [unserved_energy]
    title: Hours short by zone
    doc: Time in the year in which the zone is short.
    for: z in zone
    is: >-
      sum(hour_weight[t] for t in hour
      if sum(unserved[s,z,t] for s in segment) > quantity(0.001, 'MW'))
    unit: h
    show: never
  hours_short:
    when: [unserved_energy]
    title: Hours short
    doc: Time in the year in which any zone is short. Its mean is the loss of load expectation.
    is: >-
      sum(hour_weight[t] for t in hour
      if max(sum(unserved[s,z,t] for s in segment) for z in zone) > quantity(0.001, 'MW'))
    unit: h
