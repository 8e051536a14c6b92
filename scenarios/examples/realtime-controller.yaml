# A control loop computes for 10 ms and must answer within 25 ms. At 1e-4 faults
# an hour, one cycle in 3.6e9 meets a fault, so importance sampling takes over.
# For the chance of ever failing in hours or years of cycles, see choose-controller.
#
# Every figure is assumed, not measured. Put in those of your own hardware.
faultsim: 1
name: realtime-controller
description: Which recovery keeps a 10 ms control task within its deadline?
study: task
unit: ms

modules:
  - kind: cpu
    arrival: {rate: 1e-4/h}
    transient: {share: 0.9, active: {mean: 1}}
    permanent: {share: 0.1}

workload: {work: 10, deadline: 25}
costs: {reconfigure: 8, checkpoint: 0.2, restore: 0.2}
objective: deadline

policies:
  # Switching to a spare and starting again is too slow after 7 ms of work.
  - {name: restart, type: reconfigure}
  # Most transients pass within 3 ms, but the wait is lost on a permanent fault.
  - {name: retry, type: fixed-retry, duration: 3}
  # With a checkpoint halfway, it takes two faults to miss the deadline.
  - {name: rollback, type: checkpoint, interval: 5}

run: {replications: 100000, seed: 1}
