family: reliability_standard
title: Reliability standard
doc: >-
  In each stage, the mean over the futures of the energy left unserved stays within a limit. One
  harsh future may exceed it, if the others make up for that.
requires:
  unserved_energy: without it, all demand is met

parameters:
  max_mean_unserved:
    {unit: MWh, min: 0, default: none, symbol: '\bar{Y}',
     doc: 'Most energy unserved in a year, on the mean.'}
  max_mean_unserved_share:
    {unit: '', min: 0, max: 1, default: none, symbol: '\beta^{\mathrm{rel}}',
     doc: 'The same, as a share of the mean demand of a year.'}
  max_zone_unserved_share:
    {over: [zone], unit: '', min: 0, max: 1, default: none, symbol: '\beta^{\mathrm{rel},Z}',
     doc: 'Most energy unserved in the zone on the mean, as a share of its mean demand.'}

expressions:
  yearly_unserved:
    doc: Energy left unserved in the zone in a year.
    symbol: 'Y'
    for: z in zone
    is: sum(hour_weight[t] * unserved[s,z,t] for s in segment for t in hour)
  mean_unserved:
    doc: Its mean over the futures.
    symbol: '\hat{Y}'
    for: z in zone, v in stage
    is: sum(probability[f] * at(v, f, yearly_unserved[z]) for f in future)
  mean_demand:
    doc: Mean over the futures of the zone's demand in a year.
    symbol: '\hat{D}'
    for: z in zone, v in stage
    is: >-
      sum(probability[f] * at(v, f, sum(hour_weight[t] * demand[z,t] for t in hour))
      for f in future)

constraints:
  mean_unserved_limit:
    doc: The mean stays within an amount.
    for: v in stage
    where: at(v, given(max_mean_unserved))
    holds: sum(mean_unserved[z,v] for z in zone) <= at(v, max_mean_unserved)
  mean_unserved_share_limit:
    doc: The mean stays within a share of demand.
    for: v in stage
    where: at(v, given(max_mean_unserved_share))
    holds: >-
      sum(mean_unserved[z,v] for z in zone)
      <= at(v, max_mean_unserved_share) * sum(mean_demand[z,v] for z in zone)
  zone_unserved_share_limit:
    doc: A zone may have a standard of its own.
    for: z in zone, v in stage
    where: at(v, given(max_zone_unserved_share[z]))
    holds: mean_unserved[z,v] <= at(v, max_zone_unserved_share[z]) * mean_demand[z,v]

checks:
  some_standard_is_set:
    level: notice
    holds: >-
      given(max_mean_unserved) or given(max_mean_unserved_share)
      or sum(1 for z in zone if given(max_zone_unserved_share[z])) > 0
    message: The reliability standard is on, but none is set. Give max_mean_unserved_share a value.
