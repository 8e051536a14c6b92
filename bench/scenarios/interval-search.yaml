# No solver covers 10,000 Weibull servers, so the best interval is searched for by simulation.
faultsim: 1
study: task
unit: h

modules:
  - name: server
    kind: cpu
    count: 10000
    arrival: {dist: weibull, shape: 0.7, scale: 600000}
    permanent: {share: 1}

workload: {work: 30d}
costs: {checkpoint: 6min, restore: 9min, reconfigure: 15min}

policies:
  - {name: optimal, type: checkpoint, interval: optimal}

run: {replications: 2000}
