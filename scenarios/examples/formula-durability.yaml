# The binomial formula for the durability of a 17+3 erasure code. It cuts the
# mission into windows of one rebuild, and counts a loss where four disks fail in
# the same window. That is the method of Backblaze's durability calculator
# (github.com/Backblaze/erasure-coding-durability, 2018).
#
# Failures that overlap across the edge of a window lose data too. So the formula
# is good for a mission of one window, and nears four times too low for long ones.
# The failure rate and the rebuild time are assumed.
faultsim: 1
name: formula-durability
description: Where the binomial durability formula for an erasure code stops being good
study: lifetime
unit: d

parameters:
  shards: 20
  parity: 3
  afr: 2%/y
  rebuild: 6.5d
  p: afr * rebuild # that a disk fails in one window
  window_loss: sum(i, parity + 1, shards, binomial(shards, i) * p^i * (1 - p)^(shards - i))

redundancy:
  units: shards
  needed: shards - parity
  failure: {rate: afr}
  repair: {dist: constant, value: rebuild}
  crews: all

at: [6.5, 13, 26, 91, 364]
measures: [unreliability]
formulas:
  - name: binomial
    measure: unreliability
    value: -expm1(at / rebuild * log1p(-window_loss))
    within: 5%
run: {replications: 50000, seed: 1}
