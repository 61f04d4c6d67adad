# A further part of the family `time`. A formulation gets only those entries that it uses.
family: time

sets:
  day:
    {for: t in hour, where: 'hour_of_day[t] == 0', symbol: '\mathcal{D}',
     doc: 'Days, each named by its first step.'}
  month:
    index: m
    members: [jan, feb, mar, apr, may, jun, jul, aug, sep, oct, nov, dec]
    symbol: '\mathcal{M}'
    doc: Months.
  calendar_period:
    {index: j, optional: true, symbol: '\mathcal{J}', doc: 'Periods of the whole year, in order.'}

parameters:
  represented_by:
    {over: [calendar_period], type: map, to: period, symbol: 'w^{\mathrm{rep}}',
     doc: Modelled period that stands for the calendar period.}

expressions:
  hours_elapsed:
    doc: Time from the start of the period to that of the step.
    symbol: '\tau^{\mathrm{since}}'
    for: t in hour
    is: step_length * (position(t) - 1)
  hour_of_day:
    doc: Hour at which the step begins, from 0 to below 24. Each period opens at midnight.
    symbol: 'h^{\mathrm{day}}'
    for: t in hour
    # Rounded, so that steps of ten minutes meet the hours exactly.
    is: >-
      floor(3600 * hours_elapsed[t] / quantity(1, 'h') + 0.5) / 3600
      - 24 * floor(hours_elapsed[t] / quantity(24, 'h'))
  steps_in_day:
    {doc: Steps in a day., symbol: 'n^{\mathrm{day}}', is: "quantity(24, 'h') / step_length"}

  year_length:
    doc: Time for which all periods stand.
    symbol: 'H^{\mathrm{year}}'
    is: sum(weight[w] for w in period)
  leap_days:
    doc: A year of 8784 hours has a 29th of February.
    symbol: 'n^{\mathrm{leap}}'
    is: 1 if abs(year_length - quantity(8784, 'h')) < quantity(1, 'h') else 0
  month_length:
    doc: The month's part of the year.
    symbol: 'H^{\mathrm{mon}}'
    for: m in month
    is: >-
      year_length / (365 + leap_days)
      * (28 + leap_days if m == 'feb' else 30 if m in ('apr', 'jun', 'sep', 'nov') else 31)
  month_end:
    doc: Time from the start of the year to the end of the month.
    symbol: 'H^{\mathrm{end}}'
    for: m in month
    is: sum(month_length[k] for k in month if k <= m)
  month_start:
    doc: Time from the start of the year to that of the month.
    symbol: 'H^{\mathrm{from}}'
    for: m in month
    is: sum(month_length[k] for k in month if k < m)
  period_start:
    doc: Without calendar periods, the periods stand for stretches of the year in their order.
    symbol: 'H^{\mathrm{start}}'
    for: w in period
    is: sum(weight[v] for v in period if v < w)
  calendar_size:
    {doc: Number of calendar periods., symbol: 'n^{\mathrm{cal}}', is: sum(1 for j in calendar_period)}
  share_by_calendar:
    doc: Share of a calendar period that lies in the month. They are all of one length.
    symbol: '\phi^{\mathrm{cal}}'
    for: m in month, j in calendar_period
    is: >-
      max(min(position(j), calendar_size * month_end[m] / year_length)
      - max(position(j) - 1, calendar_size * month_start[m] / year_length), 0)
  month_share:
    doc: Share of the time for which the period stands that lies in the month.
    symbol: '\phi^{\mathrm{mon}}'
    for: m in month, w in period
    is: >-
      sum(share_by_calendar[m,j] for j in calendar_period if represented_by[j] == w)
      / max(sum(1 for j in calendar_period if represented_by[j] == w), 1)
      if calendar_size > 0 else
      max(min(period_start[w] + weight[w], month_end[m]) - max(period_start[w], month_start[m]), 0)
      / weight[w] if weight[w] > 0 else 0
  month_weight:
    doc: >-
      Time in the month for which the step stands. In a whole year, a step lies in one month, and
      otherwise it is shared as its period is.
    symbol: '\omega^{\mathrm{mon}}'
    for: m in month, t in hour
    is: >-
      (hour_weight[t] if month_start[m]
      <= period_start[period_of[t]] + hours_elapsed[t] + step_length / 2 < month_end[m] else 0)
      if calendar_size == 0 and weight[period_of[t]] == hours[period_of[t]]
      else hour_weight[t] * month_share[m,period_of[t]]

checks:
  days_are_whole:
    holds: floor(steps_in_day) == ceil(steps_in_day)
    message: A spec sums over days, so step_length must divide 24 hours.
  periods_are_whole_days:
    for: w in period
    holds: floor(hours[w] / quantity(24, 'h')) == ceil(hours[w] / quantity(24, 'h'))
    message: A spec sums over days, but the period {w} is no whole number of them.
