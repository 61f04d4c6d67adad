family: pypsa_ramping
title: Ramps as in PyPSA
doc: >-
  Throughput changes by at most a share of capacity from one snapshot to the next, however long they
  are, and also from one period to the next. The first snapshot is free unless a throughput before
  it is given.
requires:
  pypsa_converters: it limits their throughput

parameters:
  max_rise:
    {over: [converter, hour], unit: '', default: none, symbol: 'r^{+,\mathrm{cnv}}',
     doc: 'Greatest rise since the step before, as a share of capacity.'}
  max_fall:
    {over: [converter, hour], unit: '', default: none, symbol: 'r^{-,\mathrm{cnv}}',
     doc: 'Greatest fall since the step before, as a share of capacity.'}
  initial_throughput:
    {over: [converter], default: none, symbol: 'u^{\mathrm{init}}',
     doc: Throughput before the first step.}

sets:
  ramped_converter:
    for: v in converter
    where: sum(1 for t in hour if given(max_rise[v,t]) or given(max_fall[v,t])) > 0
    symbol: '\mathcal{V}^{\mathrm{ramp}}'
    doc: Converters with a limit on ramps.

variables:
  opening_throughput:
    {for: 'v in ramped_converter, w in period', symbol: 'u^{0}',
     doc: Throughput in the step before the period.}

expressions:
  throughput_rise:
    doc: Rise since the step before.
    symbol: '\Delta^{\mathrm{cnv}}'
    for: v in ramped_converter, t in hour
    is: >-
      throughput[v,t]
      - (opening_throughput[v,period_of[t]] if t == first_hour[period_of[t]] else throughput[v,t-1])
  closing_availability:
    doc: Greatest throughput as the period closes, as a share of capacity.
    symbol: '\alpha^{\mathrm{last},\mathrm{cnv}}'
    for: v in ramped_converter, w in period
    is: converter_availability[v,last_hour[w]]

constraints:
  rise_limit:
    doc: Throughput rises no faster than it may.
    for: v in ramped_converter - committable, t in hour
    holds: throughput_rise[v,t] <= max_rise[v,t] * converter_rating[v]
  fall_limit:
    doc: Nor does it fall faster.
    for: v in ramped_converter - committable, t in hour
    holds: -throughput_rise[v,t] <= max_fall[v,t] * converter_rating[v]
  throughput_follows_period:
    doc: A period starts from the last step of the one before.
    for: v in ramped_converter, w in period
    where: w > w-1
    holds: opening_throughput[v,w] == throughput[v,last_hour[w-1]]
  throughput_opens_year:
    doc: The first starts from the initial throughput.
    for: v in ramped_converter, w in period
    where: w <= w-1
    holds: opening_throughput[v,w] == initial_throughput[v]
  # It reads a period other than its own, which makes it a row of the master.
  handed_throughput_limit:
    doc: No period closes above the capacity. Its own limit implies this, but not to the master.
    for: v in ramped_converter, w in period
    where: w > w-1
    holds: throughput[v,last_hour[w-1]] <= closing_availability[v,w-1] * converter_rating[v]
