family: must_run
title: Must-run plants
doc: Some plants deliver all that they can, whether or not it is wanted.
requires:
  dispatch: it fixes these plants' output

sets:
  must_run_plant:
    {for: g in resource, where: 'must_run[g]', symbol: '\mathcal{G}^{\mathrm{mr}}',
     doc: Plants that cannot be turned down.}

parameters:
  must_run: {over: [resource], type: flag, default: false, doc: The resource cannot be turned down.}

constraints:
  no_curtailment:
    doc: Output is all of the capacity that is available.
    for: g in must_run_plant, t in hour
    holds: output[g,t] >= availability[g,t] * capacity[g]

checks:
  must_run_is_a_generator:
    for: g in must_run_plant
    holds: not storage[g]
    message: >-
      {g} is flagged both must_run and storage, but a store cannot always discharge. Clear one flag.
