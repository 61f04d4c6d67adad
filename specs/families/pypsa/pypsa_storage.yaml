family: pypsa_storage
title: Stores and storage units as in PyPSA
doc: >-
  Every tank carries its level from one period to the next. It opens the year at an initial level,
  at the level at which the year closes, or at that at which another stage closes. A store fills
  and empties freely. A storage unit has a power for its capacity, and losses both ways.
requires:
  pypsa_snapshots: they say how much time passes
  pypsa_capacity: it limits the level

parameters:
  tank_carrier: {over: [tank], type: text, default: none, doc: Its carrier in PyPSA.}
  is_storage_unit:
    {over: [tank], type: flag, default: false, doc: 'The tank is a storage unit, and not a store.'}
  tank_sign:
    {over: [tank], unit: '', default: 1, symbol: '\sigma^{\mathrm{tank}}',
     doc: Flow at the node for each unit that leaves the tank.}
  standing_loss:
    {over: [tank, hour], unit: '', max: 1, default: 0, symbol: '\eta^{\mathrm{tank}}',
     doc: Share of the level lost in an hour.}
  opens_after_stage:
    {over: [tank], default: none, symbol: 'y^{\mathrm{after}}',
     doc: 'Stage at whose closing level this one opens, in place of its own.'}
  set_tank_level:
    {over: [tank, hour], default: none, symbol: 'e^{\mathrm{set}}', doc: Level that must be met.}
  set_withdrawal:
    {over: [tank, hour], default: none, symbol: 'p^{\mathrm{set}}',
     doc: Net flow that must leave the tank.}
  withdrawal_cost:
    {over: [tank, hour], default: 0, symbol: 'c^{\mathrm{out}}',
     doc: Cost of a unit that is discharged. A store earns as much for a unit that it takes in.}
  holding_cost:
    {over: [tank, hour], default: 0, symbol: 'c^{\mathrm{hold}}',
     doc: Cost of holding a unit for an hour.}
  max_discharging:
    {over: [tank, hour], unit: '', default: 1, symbol: '\alpha^{\mathrm{out}}',
     doc: 'Greatest discharge of a storage unit, as a share of capacity.'}
  max_charging:
    {over: [tank, hour], unit: '', default: 1, symbol: '\alpha^{\mathrm{in}}',
     doc: 'Greatest charge of a storage unit, as a share of capacity.'}
  discharging_efficiency:
    {over: [tank, hour], unit: '', above: 0, default: 1, symbol: '\eta^{\mathrm{out}}',
     doc: What a storage unit gives for each unit of its level.}
  charging_efficiency:
    {over: [tank, hour], unit: '', default: 1, symbol: '\eta^{\mathrm{in}}',
     doc: What a storage unit holds of each unit that it takes.}
  set_discharging:
    {over: [tank, hour], default: none, symbol: 'p^{\mathrm{out},\mathrm{set}}',
     doc: Flow that a storage unit must give.}
  set_charging:
    {over: [tank, hour], default: none, symbol: 'p^{\mathrm{in},\mathrm{set}}',
     doc: Flow that a storage unit must take.}
  tank_inflow:
    {over: [tank, hour], default: 0, symbol: 'I^{\mathrm{tank}}',
     doc: 'Flow that reaches the tank by itself, as a river does.'}
  spill_cost:
    {over: [tank, hour], default: 0, symbol: 'c^{\mathrm{spill}}', doc: Cost of a unit that is spilt.}

sets:
  storage_unit:
    {for: b in tank, where: 'is_storage_unit[b]', symbol: '\mathcal{B}^{\mathrm{unit}}',
     doc: Storage units.}
  fed_tank:
    {for: b in tank, where: 'max(tank_inflow[b,t] for t in hour) > 0',
     symbol: '\mathcal{B}^{\mathrm{fed}}', doc: Tanks with an inflow.}
  overdrawn_tank:
    {for: b in tank, where: 'min(min_tank_level[b,t] for t in hour) < 0',
     symbol: '\mathcal{B}^{-}', doc: Tanks whose level may fall below 0.}
  floored_tank:
    {for: b in tank, where: 'max(abs(min_tank_level[b,t]) for t in hour) > 0',
     symbol: '\mathcal{B}^{\mathrm{floor}}', doc: Tanks whose least level depends on their capacity.}
  set_tank:
    for: b in tank
    where: >-
      sum(1 for t in hour if given(set_tank_level[b,t]) or given(set_withdrawal[b,t])
      or given(set_discharging[b,t]) or given(set_charging[b,t])) > 0
    symbol: '\mathcal{B}^{\mathrm{set}}'
    doc: Tanks whose level or flow is set in some step.

variables:
  discharging:
    {for: 'b in storage_unit, t in hour', min: 0, symbol: 'p^{\mathrm{out}}',
     doc: Flow that the storage unit gives.}
  charging:
    {for: 'b in storage_unit, t in hour', min: 0, symbol: 'p^{\mathrm{in}}',
     doc: Flow that the storage unit takes.}
  tank_spill:
    {for: 'b in fed_tank, t in hour', min: 0, max: 'max(tank_inflow[b,t], 0)',
     symbol: 's^{\mathrm{tank}}', doc: Inflow that is let go.}

expressions:
  net_withdrawal:
    doc: Flow that the tank gives, less what it takes.
    symbol: 'p^{\mathrm{net}}'
    for: b in tank, t in hour
    is: discharging[b,t] - charging[b,t] if b in storage_unit else withdrawal[b,t]
  tank_retention:
    doc: Share of the level that outlasts the step. An initial level loses nothing in the first.
    symbol: '\kappa^{\mathrm{tank}}'
    for: b in tank, t in hour
    is: >-
      1 if given(initial_tank_level[b]) and position(t) == 1 and position(period_of[t]) == 1
      else (1 - standing_loss[b,t]) ** (store_weighting[t] / quantity(1, 'h'))
  level_opening_year:
    doc: Level as the year opens.
    symbol: 'a^{\mathrm{first}}'
    for: b in tank
    is: sum(tank_opening[b,w] for w in period if w <= w-1)
  level_closing_year:
    doc: Level as the year closes.
    symbol: 'a^{\mathrm{last}}'
    for: b in tank
    is: sum(tank_level[b,last_hour[w]] for w in period if w >= w+1)
  max_closing_level:
    doc: Greatest level as the period closes, as a share of capacity.
    symbol: '\alpha^{\mathrm{last}}'
    for: b in tank, w in period
    is: max_tank_level[b,last_hour[w]]
  min_closing_level:
    doc: Least level as the period closes, as a share of capacity.
    symbol: '\mu^{\mathrm{last}}'
    for: b in tank, w in period
    is: min_tank_level[b,last_hour[w]]

adds:
  variable: >-
    sum(cost_weight[t] * (holding_cost[b,t] * tank_level[b,t]
    + withdrawal_cost[b,t] * (discharging[b,t] if b in storage_unit else withdrawal[b,t])
    + (spill_cost[b,t] * tank_spill[b,t] if b in fed_tank else 0)) for b in tank for t in hour)

constraints:
  discharging_limit:
    doc: A storage unit discharges within its capacity.
    for: b in storage_unit, t in hour
    holds: discharging[b,t] <= max_discharging[b,t] * tank_rating[b]
  charging_limit:
    doc: It charges within its capacity.
    for: b in storage_unit, t in hour
    holds: charging[b,t] <= max_charging[b,t] * tank_rating[b]
  level_as_set:
    doc: The level is as it is set.
    for: b in set_tank, t in hour
    holds: tank_level[b,t] == set_tank_level[b,t]
  withdrawal_as_set:
    doc: So is the net flow.
    for: b in set_tank, t in hour
    holds: net_withdrawal[b,t] == set_withdrawal[b,t]
  discharging_as_set:
    doc: So is the discharge.
    for: b in set_tank & storage_unit, t in hour
    holds: discharging[b,t] == set_discharging[b,t]
  charging_as_set:
    doc: So is the charge.
    for: b in set_tank & storage_unit, t in hour
    holds: charging[b,t] == set_charging[b,t]
  tank_follows_stage:
    doc: A stage opens at the level at which another closes.
    for: b in tank, s in stage, v in stage, f in future
    where: at(s, f, opens_after_stage[b]) == first_year[v]
    holds: at(s, f, level_opening_year[b]) == at(v, f, level_closing_year[b])

  # Each of these two reads a period other than its own, which makes it a row of the master.
  handed_level_limit:
    doc: No period hands on more than fits. The tank's limit implies this, but not to the master.
    for: b in tank, w in period
    where: w != w-1
    holds: tank_level[b,last_hour[w-1]] <= max_closing_level[b,w-1] * tank_rating[b]
  handed_level_floor:
    doc: Nor does it hand on less than must stay.
    for: b in floored_tank, w in period
    where: w != w-1
    holds: tank_level[b,last_hour[w-1]] >= min_closing_level[b,w-1] * tank_rating[b]

replaces:
  initial_tank_level:
    {over: [tank], default: none, symbol: 'a^{\mathrm{init}}',
     doc: 'Level as the year opens. With it, the year may close at any level.'}
  tank_loss: removed
  min_tank_level:
    {over: [tank, hour], default: 0, symbol: '\mu^{\mathrm{tank}}',
     doc: 'Least level, for each unit of capacity. It may be negative.'}
  max_tank_level:
    {over: [tank, hour], default: 1, symbol: '\alpha^{\mathrm{tank}}',
     doc: 'Greatest level, for each unit of capacity: for a storage unit, its hours.'}
  tank_level:
    for: b in tank, t in hour
    min: set_tank_level[b,t] if b in overdrawn_tank else 0
    symbol: 'e^{\mathrm{tank}}'
    doc: Level at the end of the step.
  withdrawal:
    {for: 'b in tank - storage_unit, t in hour', symbol: 'p^{\mathrm{tank}}',
     doc: 'Flow out of the store, or if negative, into it.'}
  tank_opening:
    {for: 'b in tank, w in period', symbol: 'a^{0,\mathrm{tank}}', doc: Level as the period opens.}
  tank_supply:
    doc: Flow that the tank gives to its node.
    symbol: 'S^{\mathrm{tank}}'
    for: b in tank, t in hour
    is: tank_sign[b] * net_withdrawal[b,t]
  tank_level_before:
    doc: Level as the step begins.
    symbol: 'e^{\mathrm{tank},\mathrm{prev}}'
    for: b in tank, t in hour
    is: tank_opening[b,period_of[t]] if t == first_hour[period_of[t]] else tank_level[b,t-1]
  tank_balance:
    doc: The level follows from the step before, and from what enters and leaves.
    for: b in tank, t in hour
    holds: >-
      tank_level[b,t] == tank_retention[b,t] * tank_level_before[b,t] + store_weighting[t]
      * (tank_inflow[b,t] - (tank_spill[b,t] if b in fed_tank else 0)
      + (charging_efficiency[b,t] * charging[b,t] - discharging[b,t] / discharging_efficiency[b,t]
      if b in storage_unit else -withdrawal[b,t]))
  tank_limit:
    doc: The level stays within the capacity.
    for: b in tank, t in hour
    holds: tank_level[b,t] <= max_tank_level[b,t] * tank_rating[b]
  tank_floor:
    doc: The level stays at its minimum or above.
    for: b in floored_tank, t in hour
    holds: tank_level[b,t] >= min_tank_level[b,t] * tank_rating[b]
  tank_follows_period:
    doc: A period opens where the one before closed. In a cyclic year, the first follows the last.
    for: b in tank, w in period
    where: w > w-1 or not (given(initial_tank_level[b]) or given(opens_after_stage[b]))
    holds: tank_opening[b,w] == tank_level[b,last_hour[w-1]]
  tank_opens_year:
    doc: Or the first opens at the initial level.
    for: b in tank, w in period
    where: w <= w-1
    holds: tank_opening[b,w] == initial_tank_level[b]

  # Every tank is seasonal.
  tank_is_seasonal: removed
  only_seasonal_tanks_open_the_year: removed
  seasonal_tank_has_a_year: removed

checks:
  tank_opens_after_a_stage:
    for: b in tank, s in stage, f in future
    where: at(s, f, given(opens_after_stage[b]))
    holds: sum(1 for v in stage if at(s, f, opens_after_stage[b]) == first_year[v]) == 1
    message: The opens_after_stage of {b} names no stage. Give a stage's first year, or clear it.
