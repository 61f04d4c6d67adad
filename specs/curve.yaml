family: curve
title: Piecewise-linear curves
doc: The pattern `curve`, which every family may use. This file is no family to switch.

patterns:
  curve:
    doc: A value that follows straight lines between the points of a table.
    takes:
      of: {doc: 'What the curve is read at, such as an output.'}
      points: {set: true, doc: 'An index and the set of the points, as in `k in point`.'}
      x: {over: points, doc: Where a point lies. A blank leaves the point out.}
      y: {over: points, doc: The value at a point.}
      units: {default: 1, doc: How many units each follow the curve.}
      maximised: {default: false, doc: 'The model gains by a higher value, as of a yield.'}
      exact: {default: false, doc: The model may gain by a value on either side of the curve.}

    variables:
      share:
        {for: k in points, where: 'given(x[k])', min: 0, unit: '', operation: true,
         symbol: '\lambda', doc: Weight of the point.}
      passed:
        {for: k in points, where: 'misleads[k] > 0', min: 0, unit: '', integer: true,
         operation: true, symbol: '\zeta', doc: Units that have reached the point.}

    expressions:
      value:
        doc: The value on the curve.
        symbol: 'Y'
        is: sum(y[k] * share[k] for k in points if given(x[k]))
      next:
        doc: Where the next point lies.
        symbol: '\xi'
        for: k in points
        where: x[k] < max(x[j] for j in points if given(x[j]))
        is: min(x[j] for j in points if x[j] > x[k])
      slope:
        doc: Slope from the point to the next.
        symbol: '\sigma'
        for: k in points
        where: given(next[k])
        is: sum((y[j] - y[k]) / (x[j] - x[k]) for j in points if x[j] == next[k])
      bend:
        doc: Rise of the slope at the point, beyond rounding.
        symbol: '\beta'
        for: k in points
        where: given(next[k])
        is: >-
          sum(slope[k] - slope[j] for j in points
          if next[j] == x[k] and abs(slope[k] - slope[j]) > 1e-9 * abs(slope[j]))
      misleads:
        doc: A line that cuts across the point would suit the model better than the curve.
        symbol: '\nu'
        for: k in points
        is: >-
          1 if bend[k] < 0 and (exact or not maximised) or bend[k] > 0 and (exact or maximised)
          else 0

    constraints:
      whole:
        doc: The weights add up to the units.
        holds: sum(share[k] for k in points if given(x[k])) == units
      place:
        doc: The weighted points lie where the curve is read.
        holds: of == sum(x[k] * share[k] for k in points if given(x[k]))
      before:
        doc: Units that have reached the point have no weight before it.
        for: k in points
        where: misleads[k] > 0
        holds: sum(share[j] for j in points if x[j] < x[k]) + passed[k] <= units
      after:
        doc: The other units have no weight after it.
        for: k in points
        where: misleads[k] > 0
        holds: sum(share[j] for j in points if x[j] > x[k]) <= passed[k]

    checks:
      has_points:
        holds: sum(1 for k in points if given(x[k])) >= 2
        message: the curve needs two points or more. Give them, or narrow the use's `for`.
      points_are_whole:
        for: k in points
        where: given(x[k]) or given(y[k])
        holds: given(x[k]) and given(y[k])
        message: the point {k} has only one of its x and y. Give both, or neither.
      points_differ:
        for: k in points
        holds: sum(1 for j in points if j < k and x[j] == x[k]) == 0
        message: the point {k} has the x of an earlier one, and a curve cannot jump. Move it.

    figures:
      off_curve:
        doc: >-
          The value is this far from its curve, since the model does not gain by the side that the
          use assumes. Give the use `maximised` or `exact`.
        is: >-
          sum(abs(bend[k]) * min(sum((x[k] - x[j]) * share[j] for j in points if x[j] < x[k]),
          sum((x[j] - x[k]) * share[j] for j in points if x[j] > x[k]))
          for k in points if given(bend[k]) and misleads[k] == 0
          and sum(share[j] for j in points if x[j] < x[k]) > 1e-6
          and sum(share[j] for j in points if x[j] > x[k]) > 1e-6)
        show: nonzero
        warn: true
