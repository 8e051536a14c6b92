# A month's job on 2,048 nodes, whose faults stop it at once.
faultsim: 1
study: task
unit: h

modules:
  - name: node
    kind: cpu
    count: 2048
    arrival: {mean: 16000}
    permanent: {share: 1}

workload: {work: 720}
costs: {checkpoint: 0.1, restore: 0.15, reconfigure: 0.25}

policies:
  - {name: periodic, type: checkpoint, interval: 1.25}
