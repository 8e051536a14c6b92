# Parameter set II of Hou and Shin. A fault has just struck one of the modules:
# how long until none is active? The paper's Table 1 does not follow from its
# model; docs/models.md shows both.
faultsim: 1
name: retry-hou-shin-2
description: "One retry across CPU, memory and I/O: two bad modules"
study: retry
first_fault: equal             # as in the paper; a running machine goes by-rate

modules:
  - name: cpu
    kind: cpu
    arrival: {rate: 1e-6}
    transient: {share: 0.7, active: {rate: 0.8}}
    intermittent: {share: 0.3, active: {rate: 0.8}, benign: {rate: 0.001}}
  - name: memory
    kind: memory
    arrival: {rate: 0.01}
    transient: {share: 0.7, active: {rate: 0.05}}
    intermittent: {share: 0.3, active: {rate: 0.05}, benign: {rate: 0.1}}
  - name: io
    kind: io
    arrival: {rate: 0.01}
    transient: {share: 0.7, active: {rate: 0.05}}
    intermittent: {share: 0.3, active: {rate: 0.05}, benign: {rate: 0.1}}

at: [4, 16, 34]                # retry periods to report
run: {replications: 200000, seed: 1}
