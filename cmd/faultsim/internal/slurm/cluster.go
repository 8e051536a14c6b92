package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// call runs one of Slurm's commands. Unless live is nil, it gets the command's complaints as they come.
func call(ctx context.Context, live io.Writer, name string, job Job) (string, error) {
	var complaint bytes.Buffer
	command := exec.CommandContext(ctx, name, job.Arguments...)
	command.Stdin = strings.NewReader(job.Script)
	command.Stderr = &complaint
	if live != nil {
		command.Stderr = io.MultiWriter(&complaint, live)
	}
	command.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		variable, _, _ := strings.Cut(entry, "=")
		filtersQueue := name == "squeue" && strings.HasPrefix(variable, "SQUEUE_")
		return filtersQueue || slices.Contains(job.unset, variable)
	})
	output, err := command.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%s is not on the PATH; run this on a cluster's login node, or see the scripts with --dry-run", name)
	case err != nil:
		said := strings.TrimSpace(complaint.String())
		if live != nil { // which has shown the earlier lines
			said = said[strings.LastIndex(said, "\n")+1:]
		}
		return "", fmt.Errorf("%s failed: %s", name, cmp.Or(said, err.Error()))
	}
	return string(output), nil
}

// ask runs a command that only reads, on the cluster to which sbatch submits.
func (b *Batch) ask(ctx context.Context, name string, arguments ...string) (string, error) {
	return call(ctx, nil, name, Job{Arguments: append(b.options.cluster(), arguments...)})
}

// Limits are those of a cluster.
type Limits struct {
	ArraySize int // 0 if arrays are off
	Jobs      int // that it can hold at once, each task of an array counted; 0 if unknown
}

var (
	arrayLimit = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)
	arraysOff  = regexp.MustCompile(`MaxArraySize\s*=\s*0\b`)
	jobLimit   = regexp.MustCompile(`MaxJobCount\s*=\s*(\d+)`)
)

// Limits asks Slurm, and falls back on its defaults.
func (b *Batch) Limits(ctx context.Context) Limits {
	const defaultArraySize = 1001
	config, _ := b.ask(ctx, "scontrol", "show", "config")
	if arraysOff.MatchString(config) {
		return Limits{Jobs: least(jobLimit, config)}
	}
	return Limits{ArraySize: cmp.Or(least(arrayLimit, config), defaultArraySize), Jobs: least(jobLimit, config)}
}

// least returns the smallest number above 0 that a pattern finds, or 0.
func least(pattern *regexp.Regexp, text string) (number int) {
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		if found, _ := strconv.Atoi(match[1]); found > 0 && (number == 0 || found < number) {
			number = found
		}
	}
	return number
}

// A Queue is the batch's jobs that Slurm still has.
type Queue struct {
	Shards  map[int]bool // waiting or running
	Arrays  []string     // their job ids
	Merging bool
	Empty   bool
	pending []pendingJob
}

// Queue asks Slurm.
func (b *Batch) Queue(ctx context.Context) (Queue, error) {
	arguments := []string{"--noheader", "--array", "--all", "--user", strconv.Itoa(os.Getuid()), "--format=%F %K %T %j %P %r"}
	listing, err := b.ask(ctx, "squeue", arguments...)
	q := Queue{Shards: map[int]bool{}, Empty: true}
	for line := range strings.Lines(listing) {
		fields := strings.Fields(line)
		if len(fields) < 4 || !strings.HasPrefix(fields[3], b.name) {
			continue
		}
		offset, notArray := strconv.Atoi(strings.TrimPrefix(fields[3], b.name))
		index, _ := strconv.Atoi(fields[1])
		q.Empty = false
		if fields[2] == "PENDING" && len(fields) > 5 {
			q.pending = append(q.pending, pendingJob{id: fields[0], partitions: fields[4], reason: strings.Join(fields[5:], " ")})
		}
		switch {
		case fields[2] == "COMPLETING":
		case notArray != nil:
			q.Merging = true
		default:
			q.Shards[offset+index] = true
			if !slices.Contains(q.Arrays, fields[0]) {
				q.Arrays = append(q.Arrays, fields[0])
			}
		}
	}
	return q, err
}

// Wait returns once the queue has none of the batch's jobs. sbatch --wait would
// not do, as it can report success for work that was cancelled. It fails if a job can never start.
func (b *Batch) Wait(ctx context.Context, look func(Queue)) error {
	const longestPause, patience = 20 * time.Second, 10
	failures := 0
	for pause := 200 * time.Millisecond; ; pause = min(longestPause, pause*6/5) {
		q, err := b.Queue(ctx)
		failures++
		if err == nil {
			failures = 0
		}
		if err == nil && q.Empty || failures > patience {
			return err
		}
		if err := b.Hopeless(q); err != nil {
			return err
		}
		look(q)
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
		}
	}
}
