# Ten distinct modules, as in BenchmarkScale of analytic/houshin: no two can be lumped.
# The release solves this too, so it has only the release's keys.
faultsim: 1
study: retry
first_fault: equal

modules:
  - name: m1
    kind: cpu
    arrival: {rate: 0.002}
    transient: {share: 0.7, active: {rate: 0.2}}
    intermittent: {share: 0.3, active: {rate: 0.3}, benign: {rate: 0.02}}
  - name: m2
    kind: cpu
    arrival: {rate: 0.004}
    transient: {share: 0.7, active: {rate: 0.25}}
    intermittent: {share: 0.3, active: {rate: 0.3}, benign: {rate: 0.02}}
  - name: m3
    kind: cpu
    arrival: {rate: 0.006}
    transient: {share: 0.7, active: {rate: 0.3}}
    intermittent: {share: 0.3, active: {rate: 0.3}, benign: {rate: 0.02}}
  - name: m4
    kind: cpu
    arrival: {rate: 0.008}
    transient: {share: 0.7, active: {rate: 0.35}}
    intermittent: {share: 0.3, active: {rate: 0.3}, benign: {rate: 0.02}}
  - name: m5
    kind: cpu
    arrival: {rate: 0.01}
    transient: {share: 0.7, active: {rate: 0.4}}
    intermittent: {share: 0.3, active: {rate: 0.3}, benign: {rate: 0.02}}
  - name: m6
    kind: cpu
    arrival: {rate: 0.012}
    transient: {share: 0.7, active: {rate: 0.45}}
    intermittent: {share: 0.3, active: {rate: 0.3}, benign: {rate: 0.02}}
  - name: m7
    kind: cpu
    arrival: {rate: 0.014}
    transient: {share: 0.7, active: {rate: 0.5}}
    intermittent: {share: 0.3, active: {rate: 0.3}, benign: {rate: 0.02}}
  - name: m8
    kind: cpu
    arrival: {rate: 0.016}
    transient: {share: 0.7, active: {rate: 0.55}}
    intermittent: {share: 0.3, active: {rate: 0.3}, benign: {rate: 0.02}}
  - name: m9
    kind: cpu
    arrival: {rate: 0.018}
    transient: {share: 0.7, active: {rate: 0.6}}
    intermittent: {share: 0.3, active: {rate: 0.3}, benign: {rate: 0.02}}
  - name: m10
    kind: cpu
    arrival: {rate: 0.02}
    transient: {share: 0.7, active: {rate: 0.65}}
    intermittent: {share: 0.3, active: {rate: 0.3}, benign: {rate: 0.02}}

at: [34]
