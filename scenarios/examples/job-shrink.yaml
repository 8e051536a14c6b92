# When a server fails and no spare is ready, should a large job wait, or run on with fewer servers?
# And does it still need spares then?
#
# The failure rate is that of job-spares. All else is assumed, as is that the job's speed
# is in proportion to its servers.
faultsim: 1
name: job-shrink
description: Wait, shrink or keep spares, for a large job
study: task
unit: h

modules:
  - name: server
    kind: cpu
    count: 2048
    arrival: {mean: 3692}
    permanent: {share: 1}
    age: in-service            # some of the pool is in repair when the job starts
    spares: 12
    repair: {mean: 24h}        # so about 12 servers are away at a time

workload: {work: 7d}
costs: {checkpoint: 10s, restore: 2min, reconfigure: 3min, rejoin: 3min}

policies:
  - {name: wait, type: checkpoint, interval: daly}
  # It stops to grow again once so many servers are back that it pays.
  - {name: shrink, type: checkpoint, interval: daly, min_copies: 1536, rejoin: optimal}

sweep:
  modules.server.spares: [0, 12, 24]
run: {replications: 500, seed: 1}
