# Seth and Lipsky's example: two units, one repair crew, imperfect coverage.
# Their equation 17 gives an MTTF of 25,745 h, and equation 18 a second moment
# of 1,325,367,500.
faultsim: 1
name: lifetime-duplex
description: The time to failure of a repairable duplex with 99% coverage
study: lifetime
unit: h

redundancy:
  units: 2
  needed: 1
  failure: {rate: 0.001}       # any distribution; the solver needs exponentials
  repair: {rate: 0.1}
  coverage: 0.99               # the other failures are fatal at once

at: [1000, 10000]              # mission times
run: {replications: 200000, seed: 1}
