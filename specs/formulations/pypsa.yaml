formulation: pypsa
title: Optimal power flow and investment as in PyPSA
doc: >-
  The model of PyPSA 1.4, on the families for carriers. A bus is a node. Generators, links,
  processes, lines and transformers are converters, and stores and storage units are tanks. The
  families whose names begin with pypsa hold the differences.

# Benders takes many iterations to settle the levels of stores, which only a large model repays.
solve_whole_up_to: 100000

families:
  carriers: true
  converters: true
  tanks: true
  pypsa_snapshots: true
  pypsa_capacity: true
  pypsa_converters: true
  pypsa_storage: true
