family: unit_commitment
title: Unit commitment
doc: >-
  A committed resource is a cluster of like units, and the model counts those that are online,
  started and stopped. With this family off, such a plant is always online.
requires:
  dispatch: commitment limits its output

sets:
  committed:
    {for: g in resource, where: 'unit_commitment[g]', symbol: '\mathcal{G}^{\mathrm{uc}}',
     doc: Resources under unit commitment.}

parameters:
  integer_commitment:
    {type: flag, default: false, symbol: '\chi^{\mathrm{int,uc}}',
     doc: Commit whole units only. Such a case is solved in one piece.}
  start_cost:
    {over: [resource], unit: USD, min: 0, default: 0, symbol: 'c^{\mathrm{start}}',
     doc: Cost of starting one unit.}
  min_up_time:
    {over: [resource], unit: h, min: 0, default: 0, symbol: '\tau^{+}',
     doc: Time for which a started unit stays online.}
  min_down_time:
    {over: [resource], unit: h, min: 0, default: 0, symbol: '\tau^{-}',
     doc: Time for which a stopped unit stays offline.}

variables:
  online:
    {for: 'g in committed, t in hour', min: 0, unit: '', integer: integer_commitment, symbol: 'x',
     doc: Units online.}
  started:
    for: g in committed, t in hour
    min: 0
    unit: ''
    integer: integer_commitment
    symbol: 'x^{+}'
    doc: Units started.
  stopped:
    for: g in committed, t in hour
    min: 0
    unit: ''
    integer: integer_commitment
    symbol: 'x^{-}'
    doc: Units stopped.

constraints:
  online_limit:
    label: A11a
    doc: No more units are online than there are.
    for: g in committed, t in hour
    holds: size[g] * online[g,t] <= capacity[g]
  started_limit:
    label: A11b
    doc: No more units start than there are.
    for: g in committed, t in hour
    holds: size[g] * started[g,t] <= capacity[g]
    hint: lazy
  stopped_limit:
    label: A11c
    doc: No more units stop than there are.
    for: g in committed, t in hour
    holds: size[g] * stopped[g,t] <= capacity[g]
    hint: lazy
  online_output_floor:
    label: A11d
    doc: Units that are online run at their minimum output or above.
    for: g in committed, t in hour
    holds: output[g,t] >= min_output[g] * size[g] * online[g,t]
    hint: detail
  online_output_limit:
    label: A11e
    doc: Only units that are online generate.
    for: g in committed, t in hour
    holds: output[g,t] <= availability[g,t] * size[g] * online[g,t]
    hint: detail
  commitment_balance:
    label: A11fg
    doc: The units online change by those started and stopped.
    for: g in committed, t in hour
    holds: online[g,t] - online[g,t-1] == started[g,t] - stopped[g,t]
    hint: detail

  committed_ramp_up:
    when: [ramping]
    label: A12ac
    doc: >-
      Running units ramp up, starting units come in, and stopping units take their minimum output
      away.
    for: g in committed, t in hour
    holds: >-
      output[g,t] - output[g,t-1] <= size[g] * (
      ramp_up[g] * step_length * (online[g,t] - started[g,t])
      + min(availability[g,t], max(min_output[g], ramp_up[g] * step_length)) * started[g,t]
      - min_output[g] * stopped[g,t])
    hint: lazy
  committed_ramp_down:
    when: [ramping]
    label: A12bd
    doc: >-
      Running units ramp down, stopping units drop out, and starting units bring their minimum
      output.
    for: g in committed, t in hour
    holds: >-
      output[g,t-1] - output[g,t] <= size[g] * (
      ramp_down[g] * step_length * (online[g,t] - started[g,t])
      + min(availability[g,t], max(min_output[g], ramp_down[g] * step_length)) * stopped[g,t]
      - min_output[g] * started[g,t])
    hint: lazy

  min_up:
    label: A13a
    doc: Units started in this step, or within the up time before it, are still online.
    for: g in committed, t in hour
    holds: online[g,t] >= sum(started[g,u] for u in trailing(t, min_up_time[g] / step_length + 1))
    hint: lazy
  min_down:
    label: A13b
    doc: Units stopped in this step, or within the down time before it, are still offline.
    for: g in committed, t in hour
    holds: >-
      online[g,t] + sum(stopped[g,u] for u in trailing(t, min_down_time[g] / step_length + 1))
      <= capacity[g] / size[g]
    hint: lazy

  committed_output_limit:
    doc: >-
      Output stays within the capacity that is available. A11a and A11e imply this; it is stated
      so that it still holds while a solver leaves the detail of commitment out.
    for: g in committed, t in hour
    holds: output[g,t] <= availability[g,t] * capacity[g]

costs:
  start:
    label: A22
    doc: Cost of starting units. A step recurs in the year as often as its weight holds its length.
    is: >-
      sum(hour_weight[t] / step_length * start_cost[g] * started[g,t]
      for g in committed for t in hour)

checks:
  up_time_within_period:
    level: notice
    for: g in committed
    holds: min_up_time[g] <= min(hours[w] for w in period)
    message: The min_up_time of {g} is longer than a period, and is capped at the period's length.
  down_time_within_period:
    level: notice
    for: g in committed
    holds: min_down_time[g] <= min(hours[w] for w in period)
    message: The min_down_time of {g} is longer than a period, and is capped at the period's length.
  times_in_whole_steps:
    level: notice
    for: g in committed
    holds: >-
      max(step_length * ceil(min_up_time[g] / step_length) - min_up_time[g],
      step_length * ceil(min_down_time[g] / step_length) - min_down_time[g]) < quantity(1, 'h')
    message: >-
      The min_up_time or min_down_time of {g} is rounded up to whole steps, which adds an hour or
      more. Make it a multiple of step_length.
  runs_until_its_outage:
    when: [ramping]
    level: notice
    for: g in committed, t in hour
    where: given(ramp_down[g])
    holds: not availability[g,t] < min_output[g] <= availability[g,t-1]
    message: >-
      {g} must stop one step before each outage, in which its availability is below its min_output:
      the ramp limit lets a stopping unit drop only what is available after the stop. Leave its
      ramp_down blank to let it run until the outage.
  starts_without_flag:
    level: notice
    for: g in resource - committed
    holds: start_cost[g] == 0 and min_up_time[g] + min_down_time[g] == 0
    message: >-
      {g} has a start_cost or an up or down time, which is not read, as it is not flagged
      unit_commitment. Set that flag if its units start and stop.
