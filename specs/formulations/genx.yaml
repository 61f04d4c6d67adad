formulation: genx
title: Capacity expansion as in GenX
doc: >-
  The single-stage model of GenX 0.4.4. It shares the families of the paper formulation where the
  two agree, and the families whose names begin with genx hold the differences.

families:
  system: true
  investment: true
  genx_investment: true
  dispatch: true
  transmission: true
  unserved_energy: true
  genx_unserved_energy: true
  ramping: true
  storage: true
  genx_storage: true
  hydro: true
  genx_hydro: true
  unit_commitment: true
  genx_commitment: true
  start_fuel: true
  genx_reserves: true
  genx_flexible_demand: true

with_stages:
  cohorts: true

with_futures:
  adequacy: true
