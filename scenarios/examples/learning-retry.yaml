# Two policies learn how long intermittent faults stay active from their own
# retries, over 20 tasks. Regret is what that costs against knowing.
faultsim: 1
name: learning-retry
description: Retry policies that learn, by maximum likelihood and by Bayes' rule
study: task

modules:
  - name: cpu
    kind: cpu
    arrival: {rate: 0.3}
    transient: {share: 0.3, active: {rate: 15}}
    intermittent:
      share: 0.6
      active: {rate: 10}       # the truth, which the learning policies are not told
      benign: {rate: 5}
    permanent: {share: 0.1}

workload: {work: 1, tasks: 20}
costs: {reconfigure: 0.1}

policies:
  - name: bayes
    type: lee-shin-bayes
    hypotheses: [{rate: 10}, {rate: 2}]
    prior: [0.5, 0.5]
    confidence: 0.95
  - {name: mle, type: lee-shin-mle, dist: exponential}
  - {name: never, type: reconfigure}

at: [0.5]
quantiles: [0.99]
run: {replications: 20000, seed: 1}
