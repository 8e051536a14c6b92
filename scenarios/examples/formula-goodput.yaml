# The first-order formula for the goodput of a large training job, against the
# exact value as the job grows. It charges each failure one restart and half an
# interval of lost work, and overlooks failures that strike during those. So it
# is good while failures are far apart, and at last turns negative.
#
# A formula of this kind estimates the effective training time ratio in Kokolis
# et al., "Revisiting Reliability in Large-Scale Machine Learning Research
# Clusters", HPCA 2025 (arXiv:2410.21680). The values here are assumed.
faultsim: 1
name: formula-goodput
description: Where the first-order goodput formula stops being good as a job grows
study: task
unit: h

parameters:
  nodes: 512
  mtbf: 3692h # of one node
  write: 1min
  restart: 12min

modules:
  - {name: server, kind: cpu, count: nodes, arrival: {mean: mtbf}, permanent: {share: 1}}
workload: {work: 100h}
costs: {checkpoint: write, restore: restart / 2, reconfigure: restart / 2}
policies: [{name: daly, type: checkpoint, interval: daly}]

sweep: {nodes: [128, 256, 512, 1024, 2048, 4096, 8192, 16384]}
formulas:
  - name: first-order
    measure: goodput
    value: (1 - nodes / mtbf * (restart + interval / 2)) / (1 + write / interval)
    within: 1%
run: {replications: 2000, seed: 1}
