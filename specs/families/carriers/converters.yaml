family: converters
title: Converters
doc: >-
  A converter takes and gives carriers in fixed ratios to its throughput, through any number of
  ports. A port is at a node, or for power in a zone. One with a single port is a source or a
  sink.
requires:
  carriers: its ports are at their nodes

sets:
  converter: {index: v, optional: true, symbol: '\mathcal{V}', doc: Converters.}
  port: {index: m, optional: true, symbol: '\mathcal{P}', doc: Inputs and outputs of converters.}

parameters:
  converter: {over: [port], type: map, to: converter, doc: Converter that has the port.}
  port_node:
    {over: [port], type: map, to: node, default: none, doc: Node of a port for a carrier.}
  port_zone:
    {when: [dispatch], over: [port], type: map, to: zone, default: none,
     doc: Zone of a port for power.}
  port_yield:
    {over: [port, hour], symbol: '\eta^{\mathrm{port}}',
     doc: Flow given for each unit of throughput. It is negative for an input.}
  converter_availability:
    {over: [converter, hour], unit: '', default: 1, symbol: '\alpha^{\mathrm{cnv}}',
     doc: 'Greatest throughput, as a share of capacity.'}
  min_throughput:
    {over: [converter, hour], unit: '', default: 0, symbol: '\mu^{\mathrm{cnv}}',
     doc: 'Least throughput, as a share of capacity. Below 0, the converter can run backwards.'}
  min_yearly_throughput:
    {over: [converter], default: none, symbol: 'U^{\mathrm{cnv},\min}',
     doc: Least throughput in the year.}
  max_yearly_throughput:
    {over: [converter], default: none, symbol: 'U^{\mathrm{cnv},\max}',
     doc: Most throughput in the year.}
  throughput_cost:
    {over: [converter, hour], default: 0, symbol: 'c^{\mathrm{cnv}}',
     doc: Cost of a unit of throughput. A revenue is negative.}
  converter_emission_factor:
    {over: [converter], default: 0, symbol: '\varepsilon^{\mathrm{cnv}}',
     doc: Tonnes of CO2 emitted for each unit of throughput. It may be negative.}
  converter_zone:
    {when: [co2_limits], over: [converter], type: map, to: zone, default: none,
     doc: Zone in which the converter's emissions count.}
  converter_credit:
    when: [reserve_margin]
    over: [reserve_region, converter]
    unit: ''
    min: 0
    max: 1
    default: 0
    symbol: '\chi^{\mathrm{cnv}}'
    doc: Share of the converter's net power that the region counts as firm.
  existing_converter_capacity:
    {over: [converter], min: 0, default: 0, symbol: 'P^{0,\mathrm{cnv}}',
     doc: Capacity before the plan.}
  max_new_converter_capacity:
    {over: [converter], min: 0, default: none, symbol: '\bar{P}^{\mathrm{cnv}}',
     doc: Most capacity that may be added.}
  converter_investment_cost:
    {over: [converter], default: 0, symbol: 'c^{\mathrm{inv},\mathrm{cnv}}',
     doc: Yearly cost of a unit of new capacity.}
  converter_fixed_cost:
    {over: [converter], default: 0, symbol: 'c^{\mathrm{fix},\mathrm{cnv}}',
     doc: Yearly cost of keeping a unit of capacity.}
  converter_size:
    {over: [converter], above: 0, default: none, symbol: '\Omega^{\mathrm{cnv}}',
     doc: 'Step in which capacity is built under --integer. Where it is blank, any amount is.'}
  converter_lifetime:
    {over: [converter], unit: year, above: 0, default: none,
     symbol: 'y^{\mathrm{life},\mathrm{cnv}}', doc: Years for which what is built stands.}
  converter_retirement_year:
    {over: [converter], unit: year, default: none, symbol: 'y^{\mathrm{ret},\mathrm{cnv}}',
     doc: Year in which the existing capacity is gone.}
  converter_can_retire:
    {over: [converter], type: flag, default: true, symbol: '\chi^{\mathrm{r},\mathrm{cnv}}',
     doc: The converter's capacity may be retired.}

variables:
  converter_capacity:
    {for: v in converter, min: 0, symbol: 'P^{\mathrm{cnv}}', doc: Capacity for throughput.}
  throughput: {for: 'v in converter, t in hour', symbol: 'u^{\mathrm{cnv}}', doc: Throughput.}

uses:
  converter_units:
    doc: Converters.
    pattern: cohorts
    symbol: '\mathrm{cnv}'
    for: v in converter
    capacity: converter_capacity[v]
    existing: existing_converter_capacity[v]
    max_new: max_new_converter_capacity[v]
    price: converter_investment_cost[v]
    size: converter_size[v] if given(converter_size[v]) else 1
    integer: integer_investment and given(converter_size[v])
    lifetime: converter_lifetime[v]
    retirement_year: converter_retirement_year[v]
    can_retire: converter_can_retire[v]

expressions:
  port_flow:
    doc: Flow that the port gives, or if negative, takes.
    symbol: '\phi^{\mathrm{port}}'
    for: m in port, t in hour
    is: port_yield[m,t] * throughput[converter[m],t]
  converter_running_cost:
    doc: Cost of the year's throughput.
    symbol: 'C^{\mathrm{cnv}}'
    for: v in converter
    is: sum(hour_weight[t] * throughput_cost[v,t] * throughput[v,t] for t in hour)
  converter_emissions:
    doc: CO2 that the converter emits in the year.
    symbol: 'M^{\mathrm{cnv}}'
    for: v in converter
    is: sum(hour_weight[t] * converter_emission_factor[v] * throughput[v,t] for t in hour)
    unit: t

adds:
  node_supply:
    for: n in node, t in hour
    is: sum(port_flow[m,t] for m in port if port_node[m] == n)
  supply:
    when: [dispatch]
    for: z in zone, t in hour
    is: sum(port_flow[m,t] for m in port if port_zone[m] == z)
  firm_supply:
    when: [reserve_margin]
    for: r in reserve_region, t in hour
    is: sum(converter_credit[r,converter[m]] * port_flow[m,t] for m in port if given(port_zone[m]))
  fixed: sum(converter_fixed_cost[v] * converter_capacity[v] for v in converter)
  variable: sum(converter_running_cost[v] for v in converter)

constraints:
  throughput_limit:
    doc: Throughput stays within the capacity that is available.
    for: v in converter, t in hour
    holds: throughput[v,t] <= converter_availability[v,t] * converter_capacity[v]
  throughput_floor:
    doc: Throughput stays at its minimum or above.
    for: v in converter, t in hour
    holds: throughput[v,t] >= min_throughput[v,t] * converter_capacity[v]
  yearly_throughput_limit:
    doc: The year's throughput stays within its limit, such as the biomass that can be had.
    for: v in converter
    holds: sum(hour_weight[t] * throughput[v,t] for t in hour) <= max_yearly_throughput[v]
  yearly_throughput_floor:
    doc: The year's throughput reaches its minimum.
    for: v in converter
    holds: sum(hour_weight[t] * throughput[v,t] for t in hour) >= min_yearly_throughput[v]

checks:
  port_has_a_node:
    when: [not dispatch]
    for: m in port
    holds: given(port_node[m])
    message: The port {m} needs a port_node. For a port in a zone, switch the family dispatch on.
  port_has_one_place:
    when: [dispatch]
    for: m in port
    holds: >-
      (given(port_node[m]) or given(port_zone[m]))
      and not (given(port_node[m]) and given(port_zone[m]))
    message: The port {m} needs either a port_node, or for power a port_zone. Give exactly one.
  emitting_converter_has_zone:
    when: [co2_limits]
    for: v in converter
    holds: converter_emission_factor[v] == 0 or given(converter_zone[v])
    message: '{v} emits CO2, but no CO2 limit can count it. Give it a converter_zone.'
  converter_has_ports:
    level: notice
    for: v in converter
    holds: sum(1 for m in port if converter[m] == v) > 0
    message: The converter {v} has no port, so it takes and gives nothing. List them in ports.csv.
  converter_has_an_input:
    level: notice
    for: v in converter
    where: >-
      sum(1 for m in port if converter[m] == v) > 1 and max(throughput_cost[v,t] for t in hour) <= 0
    holds: min(port_yield[m,t] for m in port for t in hour if converter[m] == v) < 0
    message: >-
      Every port of {v} is an output, so it makes all from nothing, at no cost. The port_yield of an
      input is negative.
  throughput_floor_within_availability:
    level: notice
    for: v in converter
    holds: max(min_throughput[v,t] - converter_availability[v,t] for t in hour) <= 0
    message: >-
      {v} has a min_throughput above its converter_availability in some hour, which only a capacity
      of 0 can meet. Lower the first, or raise the second.
  converter_growth_has_a_price:
    when: [investment]
    level: notice
    for: v in converter
    # A source or a sink needs no capacity.
    where: existing_converter_capacity[v] > 0 or sum(1 for m in port if converter[m] == v) > 1
    holds: >-
      given(max_new_converter_capacity[v]) or converter_investment_cost[v] != 0
      or (converter_fixed_cost[v] > 0 and existing_converter_capacity[v] == 0)
    message: >-
      {v} has no converter_investment_cost and no max_new_converter_capacity, so it can grow for
      nothing, without limit. Give it a cost or a limit.

figures:
  yearly_port_flow:
    title: Flow through the port
    doc: 'What the port gives in the year, or if negative, takes, in its carrier''s unit or in MWh.'
    for: m in port
    is: sum(hour_weight[t] * port_flow[m,t] for t in hour)
    show: never
  converter_power:
    when: [dispatch]
    title: Power from converters
    doc: What converters give to the zone's balance, less what they take.
    for: z in zone, t in hour
    is: sum(port_flow[m,t] for m in port if port_zone[m] == z)
    unit: MW
    show: never
