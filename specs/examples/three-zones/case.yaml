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
