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
func call(ctx context.Context, live io.Writer, input, name string, arguments ...string) (string, error) {
	var complaint bytes.Buffer
	command := exec.CommandContext(ctx, name, arguments...)
	command.Stdin = strings.NewReader(input)
	command.Stderr = &complaint
	if live != nil {
		command.Stderr = io.MultiWriter(&complaint, live)
	}
	// Such variables would filter the queue, or change its layout.
	command.Env = slices.DeleteFunc(os.Environ(),
		func(variable string) bool { return name == "squeue" && strings.HasPrefix(variable, "SQUEUE_") })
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

// Limits are those of a cluster.
type Limits struct {
	ArraySize int
	Jobs      int // that it can hold at once, each task of an array counted; 0 if unknown
}

var (
	arrayLimit = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)
	jobLimit   = regexp.MustCompile(`MaxJobCount\s*=\s*(\d+)`)
)

// Limits asks Slurm, and falls back on its defaults.
func (b *Batch) Limits(ctx context.Context) Limits {
	const defaultArraySize = 1001
	config, _ := call(ctx, nil, "", "scontrol", append(b.options.cluster(), "show", "config")...)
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
}

// Queue asks Slurm.
func (b *Batch) Queue(ctx context.Context) (Queue, error) {
	arguments := []string{"--noheader", "--array", "--all", "--user", strconv.Itoa(os.Getuid()), "--format=%F %K %T %j"}
	listing, err := call(ctx, nil, "", "squeue", append(b.options.cluster(), arguments...)...)
	q := Queue{Shards: map[int]bool{}, Empty: true}
	for line := range strings.Lines(listing) {
		fields := strings.Fields(line)
		if len(fields) != 4 || !strings.HasPrefix(fields[3], b.name) {
			continue
		}
		offset, notArray := strconv.Atoi(strings.TrimPrefix(fields[3], b.name))
		index, _ := strconv.Atoi(fields[1])
		q.Empty = false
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
// not do, as it can report success for work that was cancelled.
func (b *Batch) Wait(ctx context.Context, look func()) error {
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
		look()
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
		}
	}
}
