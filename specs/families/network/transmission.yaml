family: transmission
title: Transmission
doc: >-
  Lines carry power between zones, in either direction. With this family off, each zone
  stands alone.
requires:
  dispatch: flows enter the zones' balance

sets:
  line: {index: l, optional: true, symbol: '\mathcal{L}', doc: Lines between zones.}

parameters:
  from_zone: {over: [line], type: map, to: zone, doc: Zone that a positive flow leaves.}
  to_zone: {over: [line], type: map, to: zone, doc: Zone that a positive flow enters.}
  existing_line_capacity:
    {over: [line], unit: MW, min: 0, default: 0, symbol: 'K^{0}',
     doc: Line capacity before the plan.}

variables:
  line_capacity: {for: l in line, min: 0, unit: MW, symbol: 'K', doc: Line capacity after the plan.}
  flow:
    {for: 'l in line, t in hour', unit: MW, symbol: '\phi',
     doc: Flow from the line's first zone to its second.}

adds:
  supply:
    for: z in zone, t in hour
    is: >-
      sum(flow[l,t] for l in line if to_zone[l] == z)
      - sum(flow[l,t] for l in line if from_zone[l] == z)

constraints:
  forward_flow_limit:
    label: A7a
    doc: Flow stays within the line's capacity.
    for: l in line, t in hour
    holds: flow[l,t] <= line_capacity[l]
  backward_flow_limit:
    label: A7b
    doc: The same limit holds in the other direction.
    for: l in line, t in hour
    holds: -flow[l,t] <= line_capacity[l]
  line_capacity_as_it_stands:
    when: [not investment]
    doc: Without investment, no line is reinforced.
    for: l in line
    holds: line_capacity[l] == existing_line_capacity[l]

checks:
  line_joins_two_zones:
    for: l in line
    holds: from_zone[l] != to_zone[l]
    message: '{l} starts and ends in the same zone. Correct its from_zone or its to_zone.'
