package slurm

import (
	"slices"
	"strings"
	"testing"
)

func withOptions(t *testing.T, arguments ...string) *Batch {
	t.Helper()
	batch := newBatch(t, "run")
	var err error
	batch.options, err = ReadOptions(arguments)
	if err != nil {
		t.Fatal(err)
	}
	return batch
}

func TestAnOptionThatCannotBeHonouredIsRefused(t *testing.T) {
	for arguments, want := range map[string]string{
		"--array=0-3%2": "--throttle", "--arr 0-3": "--throttle", "-a0-3": "--throttle", "--mem 2G -HQ": "-Q: cannot", "--quiet": "id",
		"-J mine": "--comment", "--wait": "own --wait", "--time=2h": "no time limit", "-t 1:2:3:4": "no time limit",
		"--cpus-per-task=0": "number of CPUs", "-cmany": "number of CPUs", "--clusters=a,b": "one cluster", "job.sh": "no option",
	} {
		if _, err := ReadOptions(strings.Fields(arguments)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", arguments, err, want)
		}
	}
	t.Setenv("SBATCH_ARRAY_INX", "0-3")
	if _, err := ReadOptions(nil); err == nil || !strings.Contains(err.Error(), "SBATCH_ARRAY_INX") {
		t.Errorf("got %v", err)
	}
}

func TestOtherOptionsReachSbatchAsTyped(t *testing.T) {
	arguments := strings.Fields("--time-min=5 --wait-all-nodes=1 -t 1-12 --mem 2G -pQa -k --exclude=n2 --nodelist=n1")
	if got := withOptions(t, arguments...).Merge(nil).Arguments; !slices.Equal(got[:len(arguments)], arguments) {
		t.Errorf("got %q", got)
	}
}

func TestTheUsersChoicesBeatTheDefaults(t *testing.T) {
	batch := withOptions(t, "-o", "mine-%j.log", "--no-requeue", "--open-mode=truncate")
	for _, job := range []Job{jobsFor(t, batch, 0)[0], batch.Merge(nil)} {
		if text := job.String(); strings.Contains(text, "--output") || strings.Contains(text, " --requeue") || strings.Contains(text, "append") {
			t.Error(text)
		}
	}
}

func TestTheMergeTakesNoMoreNodes(t *testing.T) {
	batch := withOptions(t, "--nodes=2", "-n", "4", "--mem=1G", "--dependency=afterok:5")
	array, merge := jobsFor(t, batch, 0)[0].String(), batch.Merge([]string{"11"}).String()
	if !strings.Contains(array, "--nodes=2 -n 4 --mem=1G --dependency=afterok:5") || !strings.HasPrefix(merge, "sbatch --mem=1G --dependency=afterany:11 ") {
		t.Error(array, merge)
	}
}

func TestAThrottleHoldsAcrossArrays(t *testing.T) {
	batch := withOptions(t)
	batch.options.Throttle = 2
	fake(t, "scontrol", "echo MaxArraySize = 4")
	var got []string
	for _, job := range jobsFor(t, batch, 0, 1, 2, 5, 9) {
		got = append(got, valueOf(job, "--array"), valueOf(job, "--dependency"))
	}
	if want := []string{"0-2%2", "", "1%2", "afterany:0", "1%2", "afterany:0:1"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestTheQueueIsSeenUnfilteredOnTheChosenCluster(t *testing.T) {
	t.Setenv("SQUEUE_STATES", "RUNNING")
	batch := withOptions(t, "-M", "far")
	fake(t, "squeue", `[ "$1" = --clusters=far ] && [ -z "$SQUEUE_STATES" ] && echo CLUSTER: far && echo 11 3 PENDING `+batch.name+"0")
	fake(t, "scontrol", `[ "$1" = --clusters=far ] && echo MaxJobCount = 50`)
	if q, err := batch.Queue(t.Context()); err != nil || !q.Shards[3] || batch.Limits(t.Context()).Jobs != 50 {
		t.Errorf("got %+v, %v", q, err)
	}
}

// A releaser lets a waiting sbatch go on once it has heard from it.
type releaser struct{ release func() }

func (r releaser) Write(said []byte) (int, error) {
	r.release()
	return len(said), nil
}

func TestSbatchIsHeardWhileItRuns(t *testing.T) {
	job := newBatch(t, "run").Merge(nil)
	fake(t, "sbatch", `echo sleeping and retrying >&2; until [ -e "$0.heard" ]; do :; done; echo 42`)
	if id, err := job.Submit(t.Context(), releaser{func() { fake(t, "sbatch.heard", "") }}); id != "42" {
		t.Errorf("got %q, %v", id, err)
	}
}

func TestAnOptionThatLacksItsValueSwallowsNoOther(t *testing.T) {
	if got := jobsFor(t, withOptions(t, "--comment"), 0)[0].Arguments; got[len(got)-1] != "--comment" {
		t.Errorf("got %q", got)
	}
}

func TestTheMergeTakesNoResourceOfATask(t *testing.T) {
	t.Setenv("SBATCH_GRES", "gpu:1")
	batch := withOptions(t, strings.Fields("-n1 --gpus-per-t=1 -G 2 --mem-per-gpu 1G -c8 --mem=1G")...)
	fake(t, "sbatch", `echo "${SBATCH_GRES:-42}"`)
	merge := batch.Merge(nil)
	if id, _ := merge.Submit(t.Context(), nil); id != "42" || !strings.HasPrefix(merge.String(), "env -u SBATCH_GRES sbatch --mem=1G --parsable") {
		t.Error(id, merge)
	}
}

func TestASwitchInTheEnvironmentIsReadAsSbatchReadsIt(t *testing.T) {
	for value, on := range map[string]bool{"": true, "1": true, "YES": true, "0": false, "no": false, "2x": false} {
		t.Setenv("SBATCH_WAIT", value)
		if _, err := ReadOptions(nil); (err != nil) != on {
			t.Errorf("%q: got %v", value, err)
		}
	}
}
