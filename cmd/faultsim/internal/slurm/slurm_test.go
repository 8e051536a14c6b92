package slurm

import (
	"context"
	"debug/elf"
	"encoding/binary"
	"errors"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/scenarios"
)

// newBatch returns a run of ten shards. It leaves only an empty folder on the
// PATH, so that no test can reach a real cluster.
func newBatch(t *testing.T, folder string) *Batch {
	t.Helper()
	t.Setenv("PATH", t.TempDir())
	scenario, err := scenarios.Load("task-exponential")
	if err != nil {
		t.Fatal(err)
	}
	dir, err := rundir.Program{Name: rundir.StockName}.Plan(filepath.Join(t.TempDir(), folder), scenario, 10)
	if err != nil {
		t.Fatal(err)
	}
	batch, err := New(dir, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return batch
}

func writeScript(t *testing.T, path, body string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+body+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
}

// fake puts a command on the PATH that newBatch has set, and returns its file.
func fake(t *testing.T, name, body string) string {
	t.Helper()
	path := filepath.Join(os.Getenv("PATH"), name)
	writeScript(t, path, body)
	return path
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// runScript runs a script as task 1 of job 77, and returns what it prints.
func runScript(t *testing.T, script string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "/bin/sh", "-c", script)
	command.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=1", "SLURM_JOB_ID=77")
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return string(output)
}

func valueOf(job Job, name string) string {
	for _, argument := range job.Arguments {
		if value, found := strings.CutPrefix(argument, name+"="); found {
			return value
		}
	}
	return ""
}

// jobsFor returns the arrays' jobs, as if each had got its place in the list for an id.
func jobsFor(t *testing.T, batch *Batch, shards ...int) (jobs []Job) {
	var ids []string
	for i, array := range batch.Limits(t.Context()).Split(shards) {
		jobs = append(jobs, batch.Run(array, ids))
		ids = append(ids, strconv.Itoa(i))
	}
	return jobs
}

const printArguments = `printf '%s\n' "$@"`

func TestArraysKeepWithinTheClustersLimit(t *testing.T) {
	shards := []int{0, 1, 2, 3, 5, 9}
	for _, c := range []struct {
		name, scontrol string
		want           []string
	}{
		{"MaxArraySize", "echo 'MaxArraySize   = 4'", []string{"0-3", "1", "1"}},
		{"a lower task limit", "echo 'MaxArraySize = 100'; echo 'SchedulerParameters = max_array_tasks=6'", []string{"0-3,5", "3"}},
		{"no answer", "exit 1", []string{"0-3,5,9"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			batch := newBatch(t, "run")
			fake(t, "scontrol", c.scontrol)
			var arrays []string
			var covered []int
			for _, array := range batch.Limits(t.Context()).Split(shards) {
				arrays = append(arrays, valueOf(batch.Run(array, nil), "--array"))
				covered = append(covered, array.Shards...)
			}
			if !slices.Equal(arrays, c.want) || !slices.Equal(covered, shards) {
				t.Errorf("got arrays %q for shards %v", arrays, covered)
			}
		})
	}
}

func TestATaskRunsItsShardInAnOddlyNamedFolder(t *testing.T) {
	batch := newBatch(t, `it's 100% "$odd"`)
	fake(t, "scontrol", "echo MaxArraySize = 4")
	writeScript(t, batch.program(), printArguments)
	job := jobsFor(t, batch, 9)[0]
	if got := runScript(t, job.Script); got != "run\n"+batch.path+"\n--shard\n9/10\n" {
		t.Errorf("the program was given %q", got)
	}
	if log := valueOf(job, "--output"); !strings.Contains(log, "100%% ") {
		t.Errorf("Slurm would take the %% in %q for a pattern", log)
	}
}

func TestAScriptOpensItsOwnLogWhereSlurmCannot(t *testing.T) {
	batch := newBatch(t, `back\slash`)
	writeScript(t, batch.program(), "echo working")
	runScript(t, batch.Merge([]string{"11"}).Script)
	if got := readFile(t, filepath.Join(batch.path, "slurm", "job-77.log")); got != "working\n" {
		t.Errorf("the log holds %q", got)
	}
}

func TestALineBreakInThePathIsRefused(t *testing.T) {
	_, err := New(&rundir.Dir{Path: "two\nlines"}, Options{})
	if err == nil || !strings.Contains(err.Error(), "line break") {
		t.Errorf("got %v", err)
	}
}

func TestTheMergeFollowsTheArraysHoweverTheyEnd(t *testing.T) {
	batch := newBatch(t, "run")
	writeScript(t, batch.program(), printArguments)
	job := batch.Merge([]string{"11", "12"})
	if got := valueOf(job, "--dependency"); got != "afterany:11:12" {
		t.Errorf("it depends on %q", got)
	}
	if got := runScript(t, job.Script); got != "merge\n"+batch.path+"\n--save\n" {
		t.Errorf("the program was given %q", got)
	}
}

func TestAPrintedJobSubmitsTheSameAsSubmit(t *testing.T) {
	job := newBatch(t, `it's "$odd"`).Merge([]string{"11"})
	sbatch := fake(t, "sbatch", `{ `+printArguments+`; while IFS= read -r line; do printf '%s\n' "$line"; done; } >>"$0.given"; echo 42`)
	if _, err := job.Submit(t.Context(), nil); err != nil {
		t.Fatal(err)
	}
	runScript(t, job.String())
	once := strings.Join(job.Arguments, "\n") + "\n" + job.Script
	if got := readFile(t, sbatch+".given"); got != once+once {
		t.Errorf("sbatch was given %q, want %q twice", got, once)
	}
}

func TestSubmitFindsTheJobID(t *testing.T) {
	job := newBatch(t, "run").Merge([]string{"11"})
	for _, answer := range []string{"echo 42", "echo '42;cluster'", "echo '7 days of quota left'; echo 42"} {
		fake(t, "sbatch", answer)
		id, err := job.Submit(t.Context(), nil)
		if err != nil || id != "42" {
			t.Errorf("%s: got %q, %v", answer, id, err)
		}
	}
}

func TestAFailedSubmissionSaysWhy(t *testing.T) {
	job := newBatch(t, "run").Merge([]string{"11"})
	wantError := func(word string) {
		t.Helper()
		_, err := job.Submit(t.Context(), nil)
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("got %v, want %q", err, word)
		}
	}
	wantError("PATH")
	fake(t, "sbatch", "echo 42; echo invalid partition >&2; exit 1")
	wantError("invalid partition")
	fake(t, "sbatch", "echo welcome")
	wantError("welcome")
}

func TestTheQueueHoldsOnlyThisBatchsLiveJobs(t *testing.T) {
	batch := newBatch(t, "run")
	fake(t, "scontrol", "echo MaxArraySize = 4")
	arrays := jobsFor(t, batch, 0, 4)
	listing := []string{
		"11 0 COMPLETING " + valueOf(arrays[0], "--job-name"),
		"11 2 RUNNING " + valueOf(arrays[0], "--job-name"),
		"11 3 PENDING " + valueOf(arrays[0], "--job-name"),
		"12 1 PENDING " + valueOf(arrays[1], "--job-name"),
		"13 N/A PENDING " + valueOf(batch.Merge(nil), "--job-name"),
		"14 7 RUNNING faultsim-0123456789-0",
		"15 N/A RUNNING some other job",
	}
	fake(t, "squeue", "echo '"+strings.Join(listing, "\n")+"'")
	got, err := batch.Queue(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if !maps.Equal(got.Shards, map[int]bool{2: true, 3: true, 5: true}) {
		t.Errorf("the shards are %v", got.Shards)
	}
	if !slices.Equal(got.Arrays, []string{"11", "12"}) || !got.Merging || got.Empty {
		t.Errorf("got %+v", got)
	}
}

func TestWaitOutlastsAFailedLookAndAnEndingJob(t *testing.T) {
	batch := newBatch(t, "run")
	answers := []string{"exit 1", "echo 11 0 COMPLETING " + batch.name + "0", "echo 15 N/A RUNNING other"}
	looks := 0
	fake(t, "squeue", answers[0])
	err := batch.Wait(t.Context(), func(Queue) {
		looks++
		fake(t, "squeue", answers[looks])
	})
	if err != nil || looks != 2 {
		t.Errorf("got %v after %d looks", err, looks)
	}
}

func TestWaitEndsWhenCancelled(t *testing.T) {
	batch := newBatch(t, "run")
	fake(t, "squeue", "echo 11 0 RUNNING "+batch.name+"0")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := batch.Wait(ctx, func(Queue) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestInstallCopiesTheProgramOnlyOnce(t *testing.T) {
	batch := newBatch(t, "run")
	if err := batch.Install(); err != nil {
		t.Fatal(err)
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	if readFile(t, batch.program()) != readFile(t, self) {
		t.Error("the copy differs from this program")
	}

	writeScript(t, batch.program(), "echo earlier build")
	earlier := readFile(t, batch.program())
	if err := batch.Install(); err != nil {
		t.Fatal(err)
	}
	if readFile(t, batch.program()) != earlier {
		t.Error("the installed program was replaced")
	}
}

func TestOnlyALastingReasonIsHopeless(t *testing.T) {
	batch := newBatch(t, "run")
	for reason, want := range map[string]bool{
		"a PartitionTimeLimit": true, "a QOSMaxWallDurationPerJobLimit": true, "a AssocMaxMemPerNode": true, "a,b DependencyNeverSatisfied": true,
		"a,b PartitionTimeLimit": false, "a QOSMaxJobsPerUserLimit": false, "a JobHeldUser": false, "a ReqNodeNotAvail, Reserved": false,
	} {
		fake(t, "squeue", "echo 11 0 PENDING "+batch.name+"0 "+reason)
		q, err := batch.Queue(t.Context())
		_, shown, _ := strings.Cut(reason, " ")
		if err != nil || (batch.Hopeless(q) != nil) != want || q.Reasons()[shown] != "11" {
			t.Errorf("%s: got %+v, %v", reason, q, err)
		}
	}
}

func TestWithoutArraysEachShardIsAJob(t *testing.T) {
	batch := newBatch(t, "run")
	batch.options.Throttle = 2
	fake(t, "scontrol", "echo MaxArraySize = 0")
	var got []string
	jobs := jobsFor(t, batch, 0, 3, 5, 9)
	for _, job := range jobs {
		got = append(got, valueOf(job, "--array")+valueOf(job, "--dependency"))
	}
	if !slices.Equal(got, []string{"", "", "afterany:0", "afterany:1"}) || !strings.HasSuffix(jobs[3].Script, "--shard 9/10\n") {
		t.Errorf("got %q", jobs)
	}
	fake(t, "squeue", "echo 11 N/A RUNNING "+valueOf(jobs[3], "--job-name"))
	if q, _ := batch.Queue(t.Context()); !q.Shards[9] || q.Merging {
		t.Errorf("got %+v", q)
	}
}

func TestAProgramWithAnInterpreterIsDynamic(t *testing.T) {
	batch := newBatch(t, "run")
	writeScript(t, batch.program(), "")
	for segment, want := range map[elf.ProgType]bool{elf.PT_INTERP: true, elf.PT_LOAD: false} {
		header := elf.Header64{Version: 1, Phoff: 64, Phentsize: 56, Phnum: 1}
		copy(header.Ident[:], elf.ELFMAG+"\x02\x01\x01")
		program, _ := binary.Append(nil, binary.LittleEndian, header)
		program, _ = binary.Append(program, binary.LittleEndian, elf.Prog64{Type: uint32(segment)})
		if err := os.WriteFile(batch.program(), program, 0o700); err != nil || batch.Dynamic() != want {
			t.Errorf("%v: want %v; %v", segment, want, err)
		}
	}
}
