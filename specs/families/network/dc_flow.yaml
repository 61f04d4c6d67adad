family: dc_flow
title: DC power flow
doc: >-
  Flow on an AC line follows the difference between the voltage angles at its ends, so that power
  divides among parallel paths. A line with no susceptance, such as an HVDC link, stays
  controllable.
requires:
  transmission: the angles govern its flows

parameters:
  susceptance:
    {over: [line], unit: MW/rad, above: 0, default: none, symbol: 'B',
     doc: 'Flow for each radian of difference: kV squared over ohms of reactance.'}
  max_angle_difference:
    {over: [line], unit: rad, min: 0, default: none, symbol: '\bar{\vartheta}',
     doc: Greatest difference between the angles at the line's ends.}

sets:
  ac_line:
    {for: l in line, where: 'given(susceptance[l])', symbol: '\mathcal{L}^{\mathrm{ac}}',
     doc: Lines whose flow follows the angles.}

variables:
  angle:
    {for: 'z in zone, t in hour', unit: rad, symbol: '\vartheta',
     doc: Voltage angle. Only differences have a meaning.}

constraints:
  flow_follows_angles:
    doc: Power flows from the higher angle to the lower.
    for: l in ac_line, t in hour
    holds: flow[l,t] == susceptance[l] * (angle[from_zone[l],t] - angle[to_zone[l],t])
  forward_angle_limit:
    doc: The difference in angle is limited, which limits the flow.
    for: l in ac_line, t in hour
    holds: flow[l,t] <= susceptance[l] * max_angle_difference[l]
  backward_angle_limit:
    doc: The same limit holds in the other direction.
    for: l in ac_line, t in hour
    holds: -flow[l,t] <= susceptance[l] * max_angle_difference[l]

checks:
  ac_line_exists:
    for: l in ac_line
    holds: existing_line_capacity[l] > 0
    message: >-
      {l} has a susceptance but no existing_line_capacity, so it would tie the angles at its ends
      together even if it were never built. Leave its susceptance blank.
  some_line_is_ac:
    level: notice
    holds: sum(1 for l in ac_line) > 0
    message: DC power flow is on, but no line has a susceptance, so every flow stays controllable.
  reinforcement_keeps_susceptance:
    when: [investment]
    level: notice
    for: l in ac_line
    holds: given(max_new_line_capacity[l]) and max_new_line_capacity[l] == 0
    message: >-
      {l} may be reinforced, which raises its limit but leaves its susceptance as it is. Set its
      max_new_line_capacity to 0 to forbid that.
