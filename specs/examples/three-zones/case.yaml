# A synthetic system: its zones, plants, weather and costs are invented. Draw no policy from it.
format: 1
title: Three zones (synthetic example)
formulation: paper

# `gtepdsl families` lists what can be switched.
families:
  unit_commitment: true
  rps: false
  co2_cap: false

parameters:
  rps_share: 0.7     # of the year's demand
  rps_penalty: 300   # USD/MWh short
  co2_rate: 0.05     # t/MWh of demand
  co2_penalty: 500   # USD/t above the cap

# Choose one with --scenario. Each overrides the keys above.
scenarios:
  ref: {}
  rps: {families: {rps: true}}
  co2: {families: {co2_cap: true}}
  pathway:           # three decades, each planned for two futures
    families: {co2_cap: true}
    parameters: {discount_rate: 0.05}
    tables: pathway  # a folder, with lifetimes and years of retirement
    stages:
      2030: {years: 10, parameters: {co2_rate: 0.25}}
      2040: {years: 10, parameters: {co2_rate: 0.12}, scale: {demand: 1.15, investment_cost: 0.9}}
      2050: {years: 10, scale: {demand: 1.3, investment_cost: 0.8}}
    futures:
      usual: {probability: 0.8}
      harsh: {probability: 0.2, tables: harsh, scale: {fuel_price: 1.5}}  # less wind, dear fuel
