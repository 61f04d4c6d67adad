family: co2_price
title: CO2 price
doc: Every tonne emitted is paid for, and every tonne taken from the air earns as much.
requires:
  dispatch: the price falls on its emissions

parameters:
  co2_price: {unit: USD/t, min: 0, symbol: 'c^{\mathrm{tax}}', doc: Price of emitting CO2.}

costs:
  co2:
    doc: What is paid for the year's emissions.
    is: >-
      sum(hour_weight[t] * co2_price * emission_rate[g,t] for g in resource for t in hour)
      + sum(co2_price * converter_emissions[v] for v in converter)
