family: build_rates
title: Limits on the pace of building
doc: Factories and permits allow only so much of a technology to be built in a year.
requires:
  investment: the limits are on what is built

parameters:
  max_build_rate:
    {over: [technology], unit: MW, min: 0, default: none, symbol: '\bar{P}^{\mathrm{yr}}',
     doc: Most capacity of the technology that may be built in a year.}

expressions:
  technology_built:
    doc: Capacity of the technology that the stage builds.
    symbol: 'P^{\mathrm{pace}}'
    for: k in technology
    is: sum(size[g] * new_units[g] for g in resource if technology[g] == k)

constraints:
  within_build_rate:
    doc: A stage may build what all its years allow.
    for: k in technology, s in stage
    holds: at(s, technology_built[k]) <= years[s] * at(s, max_build_rate[k])
