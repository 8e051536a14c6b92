# Some faults corrupt a job's numbers and raise no error. What does it cost to be sure of the result?
#
# Published: the rate of crashes, 419 in 54 days on 16,384 GPUs (Meta's Llama 3 training, 2024,
# as reported by Data Center Dynamics).
# Assumed: all else. That is 8 GPUs to a server, one silent error in ten days, that nothing but a
# verification finds one, and every time and cost. A verification here misses nothing.
faultsim: 1
name: job-verification
description: The price of verifying a job on 16,384 GPUs against silent errors
study: task
unit: h

modules:
  - name: server
    kind: cpu
    count: 2048
    arrival: {mean: 6335}      # for one server: 2,048 x 54 d / 419
    permanent: {share: 1}
  - name: silent
    kind: cpu
    arrival: {mean: 10d}       # for the whole job
    permanent: {share: 1}
    coverage: 0                # no error is detected at once,
    latency: {rate: 0}         # or later

workload: {work: 7d}
costs: {checkpoint: 30s, restore: 2min, reconfigure: 5min}

# The fastest policy need not be the one to choose: read silent_corruption beside goodput.
policies:
  - {name: unverified, type: checkpoint, interval: 15min}
  - {name: every-15min, type: checkpoint, interval: 15min, verify: 1min}
  - {name: every-24min, type: checkpoint, interval: 24min, verify: 1min}

run: {replications: 4000, seed: 1}
