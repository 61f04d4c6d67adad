family: whole_circuits
title: Lines in whole circuits
doc: >-
  A line with a circuit size is reinforced in whole circuits, whether or not other investment is
  in whole units.
requires:
  transmission: the circuits are added to its lines
  investment: circuits are a form of investment

parameters:
  circuit_size:
    {over: [line], unit: MW, above: 0, default: none, symbol: '\Omega^{K}',
     doc: Capacity of one new circuit.}

sets:
  circuit_line:
    {for: l in line, where: 'given(circuit_size[l])', symbol: '\mathcal{L}^{\mathrm{cir}}',
     doc: Lines built in circuits.}

variables:
  new_circuits:
    {for: l in circuit_line, min: 0, unit: '', integer: true, symbol: 'n^{K}', doc: Circuits built.}

replaces:
  # A circuit need not be a whole number of megawatts.
  new_line_capacity:
    for: l in line
    min: 0
    unit: MW
    integer: integer_investment and l not in circuit_line
    symbol: 'K^{+}'
    doc: Line capacity built.

constraints:
  built_in_circuits:
    doc: New capacity is a whole number of circuits.
    for: l in circuit_line
    holds: new_line_capacity[l] == circuit_size[l] * new_circuits[l]

checks:
  a_circuit_fits:
    level: notice
    for: l in circuit_line
    where: max_new_line_capacity[l] > 0
    holds: circuit_size[l] <= max_new_line_capacity[l]
    message: One circuit of {l} is larger than its max_new_line_capacity, so none can be built.
