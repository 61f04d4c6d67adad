family: line_losses
title: Line losses
doc: A line loses a fixed share of the power that it carries, half at each end.
requires:
  transmission: the losses are on its lines

parameters:
  line_loss:
    {over: [line], unit: '', min: 0, max: 1, default: 0, symbol: '\xi',
     doc: Share of the flow that is lost.}

sets:
  lossy_line:
    {for: l in line, where: 'line_loss[l] > 0', symbol: '\mathcal{L}^{\mathrm{loss}}',
     doc: Lines with losses.}

variables:
  forward_flow:
    {for: 'l in lossy_line, t in hour', min: 0, unit: MW, symbol: '\phi^{+}',
     doc: Flow from the line's first zone to its second.}
  backward_flow:
    {for: 'l in lossy_line, t in hour', min: 0, unit: MW, symbol: '\phi^{-}',
     doc: Flow from the line's second zone to its first.}

expressions:
  zone_loss:
    doc: The zone's half of the losses on its lines.
    symbol: '\Xi'
    for: z in zone, t in hour
    is: >-
      sum(line_loss[l] / 2 * (forward_flow[l,t] + backward_flow[l,t])
      for l in lossy_line if from_zone[l] == z or to_zone[l] == z)

adds:
  supply:
    for: z in zone, t in hour
    is: -zone_loss[z,t]

constraints:
  flow_by_direction:
    doc: The flow is split by direction, so that losses are positive either way.
    for: l in lossy_line, t in hour
    holds: flow[l,t] == forward_flow[l,t] - backward_flow[l,t]
  gross_flow_limit:
    doc: The two directions share the line's capacity.
    for: l in lossy_line, t in hour
    holds: forward_flow[l,t] + backward_flow[l,t] <= line_capacity[l]

checks:
  some_line_is_lossy:
    level: notice
    holds: sum(1 for l in lossy_line) > 0
    message: Line losses are on, but no line has a line_loss.

figures:
  losses_by_zone:
    title: Line losses by zone
    doc: What the zone's balance loses to its lines, beside their flows.
    for: z in zone, t in hour
    is: zone_loss[z,t]
    unit: MW
    show: never
  energy_lost_in_lines:
    title: Line losses
    doc: Energy lost in lines in the year.
    is: sum(hour_weight[t] * zone_loss[z,t] for z in zone for t in hour)
    unit: MWh
  hours_flowing_both_ways:
    title: Hours of flow both ways at once
    doc: >-
      In these modelled hours the line carries power both ways, which wastes energy through its
      losses. That pays when surplus output earns a subsidy or cannot be turned down.
    for: l in lossy_line
    is: >-
      sum(step_length
      for t in hour if min(forward_flow[l,t], backward_flow[l,t]) > quantity(0.001, 'MW'))
    unit: h
    show: nonzero
    warn: true
