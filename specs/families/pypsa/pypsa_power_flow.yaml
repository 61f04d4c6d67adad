family: pypsa_power_flow
title: Kirchhoff's voltage law
doc: >-
  Around each loop of lines and transformers, the differences in angle add up to 0. A phase shifter
  is a further leg of its loops, whose throughput is its angle.
requires:
  converters: lines and transformers are converters

sets:
  loop:
    {index: c, optional: true, symbol: '\mathcal{C}^{\mathrm{loop}}',
     doc: Independent loops of the grid.}
  leg:
    {index: e, optional: true, symbol: '\mathcal{E}^{\mathrm{leg}}', doc: The branches of each loop.}

parameters:
  loop: {over: [leg], type: map, to: loop, doc: Loop that has the leg.}
  leg_converter: {over: [leg], type: map, to: converter, doc: Branch along which the leg runs.}
  leg_impedance:
    {over: [leg], default: 0, symbol: 'X^{\mathrm{leg}}',
     doc: 'Angle for each unit of throughput, in any unit. Against the loop, it is negative.'}

constraints:
  voltage_law:
    doc: The angle comes back to where it began.
    for: c in loop, t in hour
    holds: sum(leg_impedance[e] * throughput[leg_converter[e],t] for e in leg if loop[e] == c) == 0
