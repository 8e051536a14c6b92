# TMR with repair, written as a chain. It is restored after failing, so it has
# a long-run unavailability too. For PRISM's files write
#   chain: {prism: STEM, failed: [LABEL]}
faultsim: 1
name: lifetime-tmr
description: TMR with repair, as a chain of named states
study: lifetime
unit: h

chain:
  start: three
  failed: [down]
  transitions:
    - {from: three, to: two, rate: 0.003}
    - {from: two, to: three, rate: 0.1}
    - {from: two, to: down, rate: 0.002}
    - {from: down, to: three, rate: 1/d}

at: [10, 1000, 1y]
run: {replications: 200000, seed: 1}
