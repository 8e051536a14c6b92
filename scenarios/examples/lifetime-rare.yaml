# Plain simulation would wait 1e11 repairs for one failure, so importance
# sampling takes over. The output says where.
faultsim: 1
name: lifetime-rare
description: An ultra-reliable system, with an MTTF of 1.7e17 hours
study: lifetime
unit: h

redundancy:
  units: 3
  needed: 1
  failure: {rate: 1e-6}
  repair: {rate: 1}

at: [10, 10y]
run: {replications: 200000, seed: 1}
