family: pypsa_converters
title: Converters as in PyPSA
doc: >-
  The throughput of a converter is the dispatch of a generator, a link or a process, or the flow on a
  line or a transformer. It may be set, and may take time to reach a port.
requires:
  pypsa_snapshots: they weigh its costs
  pypsa_capacity: it limits the throughput

parameters:
  converter_component:
    {over: [converter], type: text, default: none, doc: 'Its kind in PyPSA, such as Generator.'}
  converter_carrier: {over: [converter], type: text, default: none, doc: Its carrier in PyPSA.}
  set_throughput:
    {over: [converter, hour], default: none, symbol: 'u^{\mathrm{set}}',
     doc: Throughput at which the converter must run.}
  lowest_throughput:
    {over: [converter, hour], default: none, symbol: 'u^{\min}',
     doc: 'Least throughput, whatever the capacity.'}
  highest_throughput:
    {over: [converter, hour], default: none, symbol: 'u^{\max}',
     doc: 'Greatest throughput, whatever the capacity.'}
  port_delay:
    {over: [port], unit: '', min: 0, default: 0, symbol: '\delta^{\mathrm{port}}',
     doc: Steps by which the port's flow follows the throughput. It wraps around the year.}

sets:
  forward_converter:
    for: v in converter
    where: >-
      min(min_throughput[v,t] for t in hour) >= 0
      and sum(1 for t in hour if given(lowest_throughput[v,t])) == 0
    symbol: '\mathcal{V}^{+}'
    doc: Converters whose throughput is bounded by 0.
  floored_converter:
    for: v in converter
    where: v not in forward_converter or max(min_throughput[v,t] for t in hour) > 0
    symbol: '\mathcal{V}^{\mathrm{floor}}'
    doc: Converters whose least throughput depends on their capacity.
  set_converter:
    for: v in converter
    where: sum(1 for t in hour if given(set_throughput[v,t])) > 0
    symbol: '\mathcal{V}^{\mathrm{set}}'
    doc: Converters whose throughput is set in some step.

constraints:
  throughput_as_set:
    doc: Throughput is as it is set.
    for: v in set_converter, t in hour
    holds: throughput[v,t] == set_throughput[v,t]

replaces:
  throughput:
    for: v in converter, t in hour
    min: 0 if v in forward_converter else lowest_throughput[v,t]
    max: highest_throughput[v,t]
    symbol: 'u^{\mathrm{cnv}}'
    doc: Throughput.
  port_flow:
    doc: Flow that the port gives, or if negative, takes.
    symbol: '\phi^{\mathrm{port}}'
    for: m in port, t in hour
    is: >-
      port_yield[m,t] * (throughput[converter[m], t - port_delay[m]] if port_delay[m] > 0
      else throughput[converter[m],t])
  converter_running_cost:
    doc: Cost of the year's throughput.
    symbol: 'C^{\mathrm{cnv}}'
    for: v in converter
    is: sum(cost_weight[t] * throughput_cost[v,t] * throughput[v,t] for t in hour)
  throughput_limit:
    doc: Throughput stays within the capacity that is available.
    for: v in converter, t in hour
    holds: throughput[v,t] <= converter_availability[v,t] * converter_rating[v]
  throughput_floor:
    doc: Throughput stays at its minimum or above.
    for: v in floored_converter - committable, t in hour
    holds: throughput[v,t] >= min_throughput[v,t] * converter_rating[v]
  yearly_port_flow:
    title: Flow through the port
    doc: 'What the port gives in the year, or if negative, takes, in its carrier''s unit.'
    for: m in port
    is: sum(energy_weight[t] * port_flow[m,t] for t in hour)
    show: never

  # Global constraints take the place of these.
  yearly_throughput_limit: removed
  yearly_throughput_floor: removed
  min_yearly_throughput: removed
  max_yearly_throughput: removed
  converter_emissions: removed
  converter_emission_factor: removed
  # A phase shifter has no port, and an asset that is not active has no yields.
  converter_has_ports: removed
  converter_has_an_input: removed

checks:
  delay_has_one_period:
    for: m in port
    where: port_delay[m] > 0
    holds: sum(1 for w in period) == 1
    message: >-
      The port {m} has a delay, which is not carried from one period to the next. List a single
      period in periods.csv.
