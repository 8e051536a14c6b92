# A week's job on 2,048 nodes with too few spares. It goes on with fewer nodes, and takes repaired ones back.
faultsim: 1
study: task
unit: h

modules:
  - name: node
    kind: cpu
    count: 2048
    arrival: {mean: 5000}
    permanent: {share: 1}
    spares: 4
    repair: {mean: 24}

workload: {work: 168}
costs: {checkpoint: 0.05, restore: 0.1, reconfigure: 0.25, rejoin: 0.15}

policies:
  - {name: shrink, type: checkpoint, interval: 0.5, min_copies: 1536, rejoin: 4}
