# A job whose fault rate is known only to a factor of two, and the time of whose
# checkpoints only roughly. What goodput should we expect, does the choice of
# interval matter, and which of the two is worth measuring? All values are assumed.
faultsim: 1
name: uncertain-job
description: The goodput of a job whose fault rate is known to a factor of two
study: task
unit: h

parameters:
  mtbf: 16000h # of one server
  write: 6min

modules:
  - {name: server, kind: cpu, count: 2048, arrival: {mean: mtbf}, permanent: {share: 1}}
workload: {work: 7d}
costs: {checkpoint: write, restore: 1.5 * write, reconfigure: 15min}

policies: # each keeps in every draw the interval that it has at the values above
  - {name: daly, type: checkpoint, interval: daly}
  - {name: every-30min, type: checkpoint, interval: 30min}
  - {name: every-2h, type: checkpoint, interval: 2h}

uncertain:
  mtbf: {between: [8000h, 32000h]} # its 5% and 95% points
  write: {dist: uniform, min: 4min, max: 8min}
run: {replications: 5000, seed: 1}
