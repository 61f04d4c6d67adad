family: horizon
title: Stages and futures
doc: >-
  The year is repeated in each stage of each future. The plan has a value for each stage, and
  operation has one for each stage and future.

sets:
  stage: {index: s, symbol: '\mathcal{Y}', doc: 'Stages, in order.'}
  future: {index: f, symbol: '\mathcal{F}^{\mathrm{fut}}', doc: Futures that one plan must serve.}
  later_stage:
    {for: s in stage, where: 'sum(1 for v in stage if v < s) > 0', symbol: '\mathcal{Y}^{+}',
     doc: Stages after the first.}

parameters:
  first_year: {over: [stage], symbol: 'y^{0}', doc: First year of the stage.}
  years: {over: [stage], unit: '', symbol: 'N^{\mathrm{yr}}', doc: Years in the stage.}
  worth:
    {over: [stage], unit: '', symbol: 'W^{\mathrm{st}}',
     doc: 'Worth of a dollar in each year of the stage, discounted to the first year of all.'}
  probability: {over: [future], unit: '', symbol: '\Pi', doc: Probability of the future.}
