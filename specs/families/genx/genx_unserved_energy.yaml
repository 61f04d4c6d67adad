family: genx_unserved_energy
title: Unserved energy, as in GenX
doc: The segments may overlap, but together they shed no more than the zone's demand.

constraints:
  total_unserved_limit:
    when: [unserved_energy]
    doc: A zone cannot export by shedding more than its demand.
    for: z in zone, t in hour
    where: sum(max_unserved_share[s] for s in segment) > 1
    holds: sum(unserved[s,z,t] for s in segment) <= max(demand[z,t], 0)
    hint: lazy
