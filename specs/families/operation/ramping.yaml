family: ramping
title: Ramping
doc: >-
  Output changes only so fast from one step to the next. Committed plants have their own form of
  these limits, under unit commitment.
requires:
  dispatch: ramps limit its output

parameters:
  ramp_up:
    {over: [resource], unit: 1/h, min: 0, default: none, symbol: '\rho^{+}',
     doc: 'Fastest rise in output, as a share of capacity.'}
  ramp_down:
    {over: [resource], unit: 1/h, min: 0, default: none, symbol: '\rho^{-}',
     doc: 'Fastest fall in output, as a share of capacity.'}

constraints:
  ramp_up_limit:
    label: A10a
    doc: Output rises by at most a share of capacity.
    for: g in resource - committed, t in hour
    holds: output[g,t] - output[g,t-1] <= ramp_up[g] * step_length * capacity[g]
    hint: lazy
  ramp_down_limit:
    label: A10b
    doc: Output falls by at most a share of capacity.
    for: g in resource - committed, t in hour
    holds: output[g,t-1] - output[g,t] <= ramp_down[g] * step_length * capacity[g]
    hint: lazy
