formulation: paper
title: Generation and transmission expansion planning
doc: >-
  The model of Jacobson, Pecci, Sepulveda, Xu and Jenkins, “A computationally efficient Benders
  decomposition for energy systems planning problems with detailed operations and time-coupling
  constraints”, INFORMS Journal on Optimization 6(1), 2024. Labels that begin with A are the
  equation numbers of its appendix.

families:
  system: true
  investment: true
  dispatch: true
  transmission: true
  unserved_energy: true
  ramping: true
  storage: true
  hydro: true
  unit_commitment: true
  rps: false
  co2_cap: false

with_stages:
  cohorts: true

with_futures:
  adequacy: true
