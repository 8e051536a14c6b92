# A retry among 200 alike modules, for the solver.
faultsim: 1
study: retry

modules:
  - kind: io
    count: 200
    arrival: {mean: 1e6}
    transient: {share: 0.7, active: {mean: 2}}
    intermittent: {share: 0.3, active: {mean: 2}, benign: {mean: 50}}

at: [4]
required_success: 0.9
costs: {reconfigure: 50}
