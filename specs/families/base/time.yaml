family: time
title: Periods and hours
doc: >-
  The year is modelled by periods, such as weeks, each of which stands for a number of its hours. A
  period is a run of steps that wraps around, so that its first step follows its last.

sets:
  period: {index: w, symbol: '\mathcal{W}', doc: Modelled periods.}
  hour: {index: t, symbol: '\mathcal{T}', doc: Steps of all periods.}

parameters:
  hours: {over: [period], unit: h, above: 0, symbol: 'H', doc: Length of the period.}
  weight: {over: [period], unit: h, min: 0, symbol: 'W', doc: Time in the year for which the period stands.}
  step_length: {unit: h, above: 0, default: 1, symbol: '\tau', doc: Length of a step.}
  period_of: {over: [hour], type: map, to: period, doc: Period to which the step belongs.}
  first_hour: {over: [period], type: map, to: hour, doc: First step of the period.}
  last_hour: {over: [period], type: map, to: hour, doc: Last step of the period.}

expressions:
  hour_weight:
    doc: Time in the year for which the step stands.
    symbol: '\omega'
    for: t in hour
    is: step_length * weight[period_of[t]] / hours[period_of[t]]

checks:
  some_period_has_weight:
    holds: sum(weight[w] for w in period) > 0
    message: Every period has a weight of 0. Give each the hours of the year for which it stands.
