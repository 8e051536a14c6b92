# Which is the cheapest controller that fails at most once in 1e8 hours, and how does that
# depend on the length of the mission? Add --html report.html to see where the winner changes.
#
# Every figure is assumed, not measured. Put in those of your own hardware.
faultsim: 1
name: choose-controller
description: Simplex, lockstep or TMR, as the mission gets longer
study: mission
unit: h

parameters:
  length: 10h
  cost: 1 # in processors

modules:
  - name: core
    kind: cpu
    arrival: {rate: 1e-4/h}
    transient: {share: 0.9, active: {mean: 1ms}}
    permanent: {share: 0.1}
    spares: 1 # never repaired; for a voting module it is a whole set of replicas

workload: {work: 10ms, period: 25ms}
costs: {reconfigure: 8ms, checkpoint: 0.2ms, restore: 0.2ms}
policies: [{type: checkpoint, interval: 5ms}]
at: [length]

choose:
  cases:
    simplex: {cost: 1}
    lockstep:
      cost: 2
      modules.core.kind: lockstep
      costs.vote: 0.1ms
      policies: [{type: tmr-reexecute, votes: 2, reexecutions: 0, rollback: true}]
    tmr:
      cost: 3
      modules.core.kind: tmr
      costs: {reconfigure: 8ms, vote: 0.1ms}
      policies: [{type: tmr-reexecute, votes: 1, reexecutions: 1}]
    tmr-rollback:
      cost: 3.5 # it needs somewhere safe to save its state
      modules.core.kind: tmr
      costs.vote: 0.1ms
      policies: [{type: tmr-reexecute, votes: 2, reexecutions: 0, rollback: true}]
require: failure_rate(length) <= 1e-8/h
minimize: cost

sweep:
  length: [1min, 1h, 10h, 100h, 2000h]
run: {replications: 10000, seed: 1}
