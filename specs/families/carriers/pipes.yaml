family: pipes
title: Pipes
doc: >-
  A pipe moves a carrier between two of its nodes, in either direction unless it is one-way, and
  loses a share of what enters it.
requires:
  carriers: pipes join their nodes

sets:
  pipe: {index: i, optional: true, symbol: '\mathcal{I}', doc: Pipes.}
  two_way_pipe:
    {for: i in pipe, where: 'not one_way_pipe[i]', symbol: '\mathcal{I}^{\leftrightarrow}',
     doc: Pipes that also run backwards.}

parameters:
  from_node: {over: [pipe], type: map, to: node, doc: Node that the forward flow leaves.}
  to_node: {over: [pipe], type: map, to: node, doc: Node that the forward flow enters.}
  one_way_pipe: {over: [pipe], type: flag, default: false, doc: The pipe runs forwards only.}
  pipe_loss:
    {over: [pipe], unit: '', min: 0, max: 1, default: 0, symbol: '\xi^{\mathrm{pipe}}',
     doc: Share of what enters the pipe that is lost.}
  pipe_cost:
    {over: [pipe], min: 0, default: 0, symbol: 'c^{\mathrm{pipe}}',
     doc: Cost of each unit that enters the pipe.}
  existing_pipe_capacity:
    {over: [pipe], min: 0, default: 0, symbol: 'P^{0,\mathrm{pipe}}',
     doc: Capacity before the plan.}
  max_new_pipe_capacity:
    {over: [pipe], min: 0, default: none, symbol: '\bar{P}^{\mathrm{pipe}}',
     doc: Most capacity that may be added.}
  pipe_investment_cost:
    {over: [pipe], default: 0, symbol: 'c^{\mathrm{inv},\mathrm{pipe}}',
     doc: Yearly cost of a unit of new capacity.}
  pipe_fixed_cost:
    {over: [pipe], default: 0, symbol: 'c^{\mathrm{fix},\mathrm{pipe}}',
     doc: Yearly cost of keeping a unit of capacity.}
  pipe_size:
    {over: [pipe], above: 0, default: none, symbol: '\Omega^{\mathrm{pipe}}',
     doc: 'Step in which capacity is built under --integer. Where it is blank, any amount is.'}
  pipe_lifetime:
    {over: [pipe], unit: year, above: 0, default: none, symbol: 'y^{\mathrm{life},\mathrm{pipe}}',
     doc: Years for which what is built stands.}
  pipe_retirement_year:
    {over: [pipe], unit: year, default: none, symbol: 'y^{\mathrm{ret},\mathrm{pipe}}',
     doc: Year in which the existing capacity is gone.}

variables:
  pipe_capacity: {for: i in pipe, min: 0, symbol: 'P^{\mathrm{pipe}}', doc: Capacity for flow.}
  pipe_flow:
    {for: 'i in pipe, t in hour', min: 0, symbol: '\phi^{\mathrm{pipe},+}',
     doc: Flow that enters the pipe at its first node.}
  pipe_backflow:
    {for: 'i in two_way_pipe, t in hour', min: 0, symbol: '\phi^{\mathrm{pipe},-}',
     doc: Flow that enters the pipe at its second node.}

uses:
  pipe_units:
    doc: Pipes.
    pattern: cohorts
    symbol: '\mathrm{pipe}'
    for: i in pipe
    capacity: pipe_capacity[i]
    existing: existing_pipe_capacity[i]
    max_new: max_new_pipe_capacity[i]
    price: pipe_investment_cost[i]
    size: pipe_size[i] if given(pipe_size[i]) else 1
    integer: integer_investment and given(pipe_size[i])
    lifetime: pipe_lifetime[i]
    retirement_year: pipe_retirement_year[i]
    can_retire: false

expressions:
  pipe_intake:
    doc: Flow that enters the pipe at either end.
    symbol: '\phi^{\mathrm{pipe}}'
    for: i in pipe, t in hour
    is: pipe_flow[i,t] + (pipe_backflow[i,t] if i in two_way_pipe else 0)
  piped_in:
    doc: Flow that pipes bring to the node, less what they take from it.
    symbol: 'S^{\mathrm{pipe}}'
    for: n in node, t in hour
    is: >-
      sum((1 - pipe_loss[i]) * pipe_flow[i,t] for i in pipe if to_node[i] == n)
      - sum(pipe_flow[i,t] for i in pipe if from_node[i] == n)
      + sum((1 - pipe_loss[i]) * pipe_backflow[i,t] for i in two_way_pipe if from_node[i] == n)
      - sum(pipe_backflow[i,t] for i in two_way_pipe if to_node[i] == n)

adds:
  node_supply: {for: 'n in node, t in hour', is: 'piped_in[n,t]'}
  fixed: sum(pipe_fixed_cost[i] * pipe_capacity[i] for i in pipe)
  variable: sum(hour_weight[t] * pipe_cost[i] * pipe_intake[i,t] for i in pipe for t in hour)

constraints:
  pipe_limit:
    doc: The two directions share the pipe's capacity.
    for: i in pipe, t in hour
    holds: pipe_intake[i,t] <= pipe_capacity[i]

checks:
  pipe_joins_two_nodes:
    for: i in pipe
    holds: from_node[i] != to_node[i]
    message: '{i} starts and ends at the same node. Correct its from_node or its to_node.'
  pipe_keeps_its_carrier:
    for: i in pipe
    holds: carrier[from_node[i]] == carrier[to_node[i]]
    message: '{i} joins nodes of two carriers. Correct its nodes, or make it a converter.'
  pipe_growth_has_a_price:
    when: [investment]
    level: notice
    for: i in pipe
    holds: >-
      given(max_new_pipe_capacity[i]) or pipe_investment_cost[i] != 0
      or (pipe_fixed_cost[i] > 0 and existing_pipe_capacity[i] == 0)
    message: >-
      {i} has no pipe_investment_cost and no max_new_pipe_capacity, so it can grow for
      nothing, without limit. Give it a cost or a limit.

figures:
  hours_piping_both_ways:
    title: Hours of flow both ways in a pipe
    doc: >-
      In these modelled hours the pipe runs both ways at once, which gets rid of the carrier through
      its losses. If a surplus may be let go, give the node a converter that vents it.
    for: i in two_way_pipe
    where: pipe_loss[i] > 0
    is: sum(step_length for t in hour if min(pipe_flow[i,t], pipe_backflow[i,t]) > 0.001)
    unit: h
    show: nonzero
    warn: true
