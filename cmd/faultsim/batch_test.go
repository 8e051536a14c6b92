package main

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestARunKilledAtRandomMomentsResumesToTheSameBytes(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes some seconds")
	}
	run := []string{"run", "rollback-cluster", "--replications", "60000", "--sweep", "costs.restore=0.1,0.2", "--json"}
	want, out := output(t, run...), filepath.Join(t.TempDir(), "run")
	random, signals := rand.New(rand.NewPCG(1, 1)), []os.Signal{os.Kill, syscall.SIGTERM, os.Kill, os.Interrupt}
	for i := range 24 {
		command := exec.CommandContext(t.Context(), "faultsim", append(run, "--out", out, "--workers", "1")...)
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		pause := time.Duration(random.ExpFloat64() * float64(40*time.Millisecond))
		if i == 2 {
			eventually(t, "some work is saved", func() bool {
				saved, _ := filepath.Glob(filepath.Join(out, "shards", "*.shard"))
				return saved != nil && !strings.Contains(output(t, "status", out), ": 0.0% done")
			})
		}
		if i == 14 {
			pause += time.Second // around the first timed save
		}
		time.Sleep(pause)
		_ = command.Process.Signal(signals[i%len(signals)])
		if command.Wait() == nil && !strings.Contains(output(t, "status", out), "100.0% done") {
			t.Fatal("a stopped run exited with 0")
		}
	}
	if got := output(t, append(run, "--out", out)...); got != want {
		t.Error("the resumed run differs")
	}
}
