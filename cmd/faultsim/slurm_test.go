package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

func shellOut(t *testing.T, name string, arguments ...string) (output string, ok bool) {
	t.Helper()
	printed, err := exec.CommandContext(t.Context(), name, arguments...).CombinedOutput()
	t.Logf("%s %q: %v\n%.600s", name, arguments, err, printed)
	return string(printed), err == nil
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(200 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until", what)
		}
	}
}

// It wants a cluster of its own with a MaxArraySize of 4, as .ci/run starts.
func TestOnRealSlurm(t *testing.T) {
	if os.Getenv("FAULTSIM_TEST_SLURM") == "" {
		t.Skip("set FAULTSIM_TEST_SLURM to submit jobs")
	}
	scenario := []string{"rollback-cluster", "--replications", "400000"}
	out := filepath.Join(t.TempDir(), `it's 100% "$odd" #%j`)
	submit := func(more ...string) (string, bool) {
		return shellOut(t, "faultsim", slices.Concat([]string{"slurm"}, scenario, []string{"--shards", "6", "--out", out, "--cpus", "1", "--time", "10"}, more)...)
	}
	queue := func() string {
		listing, _ := exec.CommandContext(t.Context(), "squeue", "--noheader").Output()
		return string(listing)
	}
	if said, ok := submit("--partition", "nowhere"); ok || !strings.Contains(said, "sbatch failed") {
		t.Fatal("a rejected submission was not reported")
	}
	said, ok := submit()
	arrays := regexp.MustCompile(`shards (0-3|4-5) as job (\d+)`).FindAllStringSubmatch(said, -1)
	if !ok || len(arrays) != 2 {
		t.Fatal("six shards did not become two arrays")
	}
	link := filepath.Join(t.TempDir(), "link")
	if err := os.Symlink(out, link); err != nil {
		t.Fatal(err)
	}
	if said, _ := shellOut(t, "env", "SQUEUE_STATES=SUSPENDED", "SQUEUE_PARTITION=other", "faultsim", "slurm", link); !strings.Contains(said, "nothing was submitted") {
		t.Error("queued shards were submitted again")
	}
	cancelled, requeued := arrays[0][2]+"_1", arrays[1][2]+"_0"
	eventually(t, "two tasks have saved", func() bool {
		saved, _ := filepath.Glob(filepath.Join(out, "shards", "[14].shard"))
		return len(saved) == 2
	})
	_, wasCancelled := shellOut(t, "scancel", cancelled)
	if _, wasRequeued := shellOut(t, "scontrol", "requeue", requeued); !wasCancelled || !wasRequeued {
		t.Fatal("the tasks ended too soon")
	}
	eventually(t, "the queue is empty", func() bool { return queue() == "" })
	if status, _ := shellOut(t, "faultsim", "status", out); !strings.Contains(status, "finished     0, 2-5\nunder way    1\n") {
		t.Fatal("only the cancelled task should be left")
	}
	if log := readFile(t, filepath.Join(out, "slurm", "job-"+requeued+".log")); !strings.Contains(log, "stopped") || !strings.Contains(log, "Shard 4/6 is done") {
		t.Errorf("the requeued task's log is %q", log)
	}
	if _, err := os.Stat(filepath.Join(out, "result.json")); err == nil {
		t.Error("an unfinished run was merged")
	}
	if said, ok := submit("--wait"); !ok || !strings.Contains(said, "Submitted shards 1 as") || strings.Count(said, "Submitted") != 1 {
		t.Fatal("the missing shard alone should have been submitted")
	}
	if readFile(t, filepath.Join(out, "result.json")) != output(t, append([]string{"run", "--json"}, scenario...)...) {
		t.Error("the merged result differs from a single run's")
	}

	out, scenario = filepath.Join(t.TempDir(), `back\slash`), []string{"lifetime-rare"}
	report := filepath.Join(t.TempDir(), "report.html")
	if _, ok := submit("--throttle", "3", "--html", report, "--", "--no-requeue", "--nodes=2"); !ok {
		t.Fatal("a path with a backslash was refused")
	}
	jobs, _ := shellOut(t, "scontrol", "--oneliner", "show", "jobs")
	if !strings.Contains(jobs, "ArrayTaskThrottle=3") || !regexp.MustCompile(`-merge .* Requeue=0 .* NumNodes=1\b`).MatchString(jobs) {
		t.Errorf("the options were not honoured:\n%s", jobs)
	}
	eventually(t, "the merge job has written its result", func() bool { return queue() == "" })
	if readFile(t, filepath.Join(out, "result.csv")) != output(t, "run", "lifetime-rare", "--csv") {
		t.Error("the merge job's result differs from a single run's")
	}
	if !strings.Contains(readFile(t, report), "</html>") {
		t.Error("the merge job wrote no report")
	}

	out = filepath.Join(t.TempDir(), "hopeless")
	shellOut(t, "scontrol", "create", "PartitionName=short", "Nodes=ALL", "MaxTime=5")
	said, ok = submit("--partition", "short", "--wait")
	advice := regexp.MustCompile("Partition(?:TimeLimit|Config).*`scancel (.*)`").FindStringSubmatch(said)
	if ok || advice == nil {
		t.Fatal("a job that can never start was not named")
	}
	shellOut(t, "scancel", strings.Fields(advice[1])...)
	eventually(t, "the advice has emptied the queue", func() bool { return queue() == "" })
}
