// Package slurm submits a run's shards as job arrays. It keeps no state: the run
// directory says what is done, and the queue what is under way.
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/faultsim/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/internal/shell"
)

// A Job is one call of sbatch. Its options are arguments rather than #SBATCH
// lines, which have quoting rules of their own.
type Job struct {
	Arguments []string
	Script    string
	Shards    []int // nil for the merge
}

// String returns the job as a shell command.
func (j Job) String() string {
	return shell.Join(append([]string{"sbatch"}, j.Arguments...)...) + " <<'END_OF_SCRIPT'\n" + j.Script + "END_OF_SCRIPT\n"
}

// A Batch is a run directory on a cluster.
type Batch struct {
	dir     *rundir.Dir
	path    string // absolute
	name    string // with which the names of its jobs begin
	options []string
}

// New returns the batch. The options go to every sbatch.
func New(dir *rundir.Dir, options []string) (*Batch, error) {
	path, err := filepath.Abs(dir.Path)
	if strings.ContainsAny(path, "\n\r") {
		err = errors.New("a batch's folder cannot have a line break in its path")
	}
	return &Batch{dir, path, "faultsim-" + dir.ID() + "-", options}, err
}

func (b *Batch) program() string { return filepath.Join(b.path, "slurm", "faultsim") }

func (b *Batch) job(name, log string, arguments []string, command string) Job {
	script, output := "#!/bin/sh\n", filepath.Join(strings.ReplaceAll(b.path, "%", "%%"), "slurm", log)
	if strings.Contains(b.path, `\`) { // Slurm drops a backslash, so the script opens its own log
		output, script = os.DevNull, script+"exec >>"+shell.Join(filepath.Join(b.path, "slurm"))+"/job-$SLURM_JOB_ID.log 2>&1\n"
	}
	// Without exec the program would never see TERM, and so never save.
	return Job{
		Arguments: slices.Concat(b.options, []string{"--parsable", "--job-name=" + b.name + name, "--output=" + output, "--open-mode=append", "--requeue"}, arguments),
		Script:    script + "exec " + shell.Join(b.program()) + " " + command + "\n",
	}
}

// Arrays returns the jobs for some shards. MaxArraySize bounds an array's
// indexes, not their number, so each array counts from an offset.
func (b *Batch) Arrays(ctx context.Context, shards []int) (jobs []Job) {
	size := arraySize(ctx)
	for len(shards) > 0 {
		offset := shards[0] / size * size
		count, _ := slices.BinarySearch(shards, offset+size)
		indexes := slices.Clone(shards[:count])
		for i := range indexes {
			indexes[i] -= offset
		}
		job := b.job(strconv.Itoa(offset), "job-%A_%a.log", []string{"--array=" + rundir.Ranges(indexes)},
			fmt.Sprintf(`run %s --shard "$((%d + SLURM_ARRAY_TASK_ID))/%d"`, shell.Join(b.path), offset, b.dir.Shards()))
		job.Shards, shards = shards[:count], shards[count:]
		jobs = append(jobs, job)
	}
	return jobs
}

// Merge returns the job that follows the given ones however they end. It checks
// the shards itself; afterok would wait for ever on one that failed.
func (b *Batch) Merge(after []string) Job {
	return b.job("merge", "merge-%j.log", []string{"--dependency=afterany:" + strings.Join(after, ":")}, shell.Join("merge", b.path, "--save"))
}

var arrayLimit = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

func arraySize(ctx context.Context) int {
	const slurmDefault = 1001
	config, _ := call(ctx, "", "scontrol", "show", "config")
	size := 0
	for _, match := range arrayLimit.FindAllStringSubmatch(config, -1) {
		if limit, _ := strconv.Atoi(match[1]); limit > 0 && (size == 0 || limit < size) {
			size = limit
		}
	}
	return cmp.Or(size, slurmDefault)
}

func call(ctx context.Context, input, name string, arguments ...string) (string, error) {
	var complaint bytes.Buffer
	command := exec.CommandContext(ctx, name, arguments...)
	command.Stdin, command.Stderr = strings.NewReader(input), &complaint
	output, err := command.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%s is not on the PATH; run this on a cluster's login node, or see the scripts with --dry-run", name)
	case err != nil:
		return "", fmt.Errorf("%s failed: %s", name, cmp.Or(strings.TrimSpace(complaint.String()), err.Error()))
	}
	return string(output), nil
}

// A Queue is the batch's jobs that Slurm still has.
type Queue struct {
	Shards  map[int]bool // waiting or running
	Arrays  []string     // their job ids
	Merging bool
	Empty   bool
}

// Queue asks Slurm.
func (b *Batch) Queue(ctx context.Context) (Queue, error) {
	listing, err := call(ctx, "", "squeue", "--noheader", "--array", "--all", "--user", strconv.Itoa(os.Getuid()), "--format=%F %K %T %j")
	q := Queue{Shards: map[int]bool{}, Empty: true}
	for line := range strings.Lines(listing) {
		fields := strings.Fields(line)
		if len(fields) != 4 || !strings.HasPrefix(fields[3], b.name) {
			continue
		}
		offset, notArray := strconv.Atoi(strings.TrimPrefix(fields[3], b.name))
		index, _ := strconv.Atoi(fields[1])
		switch q.Empty = false; {
		case fields[2] == "COMPLETING":
		case notArray != nil:
			q.Merging = true
		default:
			if q.Shards[offset+index] = true; !slices.Contains(q.Arrays, fields[0]) {
				q.Arrays = append(q.Arrays, fields[0])
			}
		}
	}
	return q, err
}

// Install copies this program into the run directory, where every node finds it
// and a later upgrade cannot change it. It also makes the folder for the logs.
func (b *Batch) Install() error {
	self, err := os.Executable()
	if _, missing := os.Stat(b.program()); err != nil || missing == nil {
		return err
	}
	program, err := os.ReadFile(self)
	if err = cmp.Or(err, b.dir.CheckBuild(), os.MkdirAll(filepath.Dir(b.program()), 0o777)); err != nil {
		return err
	}
	return rundir.WriteFile(b.program(), program, 0o777)
}

// Submit returns the job's id.
func (j Job) Submit(ctx context.Context) (string, error) {
	output, err := call(ctx, j.Script, "sbatch", j.Arguments...)
	if match := jobID.FindStringSubmatch(output); err == nil && match != nil {
		return match[1], nil
	}
	return "", cmp.Or(err, fmt.Errorf("sbatch gave no job id, but %q", output))
}

var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

// Wait returns once the queue has none of the batch's jobs. sbatch --wait would
// not do, as it can report success for work that was cancelled.
func (b *Batch) Wait(ctx context.Context, look func()) error {
	const longestPause, patience = 20 * time.Second, 10
	failures := 0
	for pause := 200 * time.Millisecond; ; pause = min(longestPause, pause*6/5) {
		q, err := b.Queue(ctx)
		if failures++; err == nil {
			failures = 0
		}
		if err == nil && q.Empty || failures > patience {
			return err
		}
		look()
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
		}
	}
}
