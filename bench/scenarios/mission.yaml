# A control loop with one spare, over ten hours and over a year.
faultsim: 1
study: mission
unit: ms

modules:
  - kind: cpu
    arrival: {rate: 1e-4/h}
    transient: {share: 0.9, active: {mean: 1}}
    permanent: {share: 0.1}
    spares: 1

workload: {work: 10, period: 25}
costs: {reconfigure: 8, checkpoint: 0.2, restore: 0.2}
at: [10h, 1y]

policies:
  - {name: restart, type: reconfigure}
  - {name: retry, type: fixed-retry, duration: 3}
  - {name: rollback, type: checkpoint, interval: 5}
