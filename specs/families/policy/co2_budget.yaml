family: co2_budget
title: CO2 budget
doc: In each future, the emissions of all years together stay within a budget.
requires:
  dispatch: the budget counts its emissions

parameters:
  co2_budget: {unit: t, symbol: 'B^{\mathrm{CO2}}', doc: Emissions allowed over the whole pathway.}
  co2_budget_penalty:
    {unit: USD/t, min: 0, default: none, symbol: 'c^{\mathrm{bud}}',
     doc: Cost of exceeding the budget. Blank makes it hard.}

variables:
  co2_overdraft:
    for: w in period
    where: given(co2_budget_penalty)
    min: 0
    unit: t
    symbol: '\sigma^{\mathrm{bud}}'
    doc: The period's part of the emissions that are paid for, and not counted.

expressions:
  co2_counted:
    doc: The year's emissions that count against the budget.
    symbol: 'M^{\mathrm{bud}}'
    is: emissions - sum(co2_overdraft[w] for w in period if given(co2_budget_penalty))

adds:
  penalties: sum(co2_budget_penalty * co2_overdraft[w] for w in period if given(co2_budget_penalty))

constraints:
  within_co2_budget:
    doc: Each stage emits for as many years as it has.
    for: f in future
    holds: sum(years[s] * at(s, f, co2_counted) for s in stage) <= co2_budget

figures:
  co2_over_budget:
    title: CO2 above the budget
    doc: This much a year is left out of the budget, and paid for at co2_budget_penalty.
    where: given(co2_budget_penalty)
    is: sum(co2_overdraft[w] for w in period)
    unit: t
    show: nonzero
    warn: true
