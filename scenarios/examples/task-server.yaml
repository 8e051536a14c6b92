# CPU, memory and I/O with their own ways of hiding an error. No solver covers
# this, so the settings are found by simulation and the results stand unchecked.
faultsim: 1
name: task-server
description: A server with latent errors, ECC, scrubbing and I/O timeouts
study: task
unit: h                        # bare times are hours; others may be typed as 90s or 5min

modules:
  - name: cpu
    kind: cpu
    count: 4
    arrival: {mean: 400}
    coverage: 0.95             # one error in twenty goes undetected at first,
    latency: {mean: 30min}     # and spoils the checkpoints taken meanwhile
    transient: {share: 0.8, active: {mean: 2s}}
    permanent: {share: 0.2}
  - name: memory
    kind: memory
    arrival: {mean: 5}
    ecc: 0.98                  # the code corrects these
    coverage: 0.7
    scrub: 1h                  # finds every latent error
    transient: {share: 0.9, active: {mean: 1s}}
    permanent: {share: 0.1}
  - name: disk
    kind: io
    arrival: {dist: weibull, shape: 0.7, scale: 60}
    timeout: 30s
    transient: {share: 0.7, active: {dist: lognormal, mu: -5, sigma: 1}}
    intermittent: {share: 0.3, active: {mean: 20s}, benign: {mean: 3}}

workload: {work: 48, deadline: 54}
costs: {checkpoint: 2min, restore: 3min, reconfigure: 20min}

policies:
  - {name: roll-back, type: checkpoint, interval: daly}
  - {name: retry-first, type: checkpoint, interval: optimal, retry: 2min}
  - {name: retry-only, type: lee-shin}

quantiles: [0.99]
run: {replications: 50000, seed: 1}
