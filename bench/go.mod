module github.com/faultsim/faultsim/bench

go 1.26.0
