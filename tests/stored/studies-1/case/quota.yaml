family: quota
title: Fuel quota
parameters:
  fuel_quota: {unit: MMBtu}
  fuel_levy: {unit: USD/MMBtu}
expressions:
  fuel_used:
    is: sum(hour_weight[t] * heat_rate[g] * output[g,t] for g in resource for t in hour)
constraints:
  quota:
    doc: All plants share one quota.
    holds: fuel_used <= fuel_quota
costs:
  levy: fuel_levy * fuel_used
