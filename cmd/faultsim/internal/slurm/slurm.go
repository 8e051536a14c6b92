// Package slurm submits a run's shards as job arrays. It keeps no state: the run
// directory says what is done, and the queue what is under way.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
)

// A Job is one call of sbatch. Its options are arguments rather than #SBATCH
// lines, which have quoting rules of their own.
type Job struct {
	Arguments []string
	Script    string
	unset     []string // variables that sbatch must not see
}

// String returns the job as a shell command.
func (j Job) String() string {
	var env []string
	for _, name := range j.unset {
		env = append(env, "-u", name)
	}
	if env != nil {
		env = slices.Insert(env, 0, "env")
	}
	sbatch := shellescape.QuoteCommand(slices.Concat(env, []string{"sbatch"}, j.Arguments))
	return sbatch + " <<'END_OF_SCRIPT'\n" + j.Script + "END_OF_SCRIPT\n"
}

// A Batch is a run directory on a cluster.
type Batch struct {
	dir     *rundir.Dir
	path    string // absolute
	name    string // with which the names of its jobs begin
	options Options
}

// New returns the batch.
func New(dir *rundir.Dir, options Options) (*Batch, error) {
	path, err := filepath.Abs(dir.Path)
	if strings.ContainsAny(path, "\n\r") {
		err = errors.New("a batch's folder cannot have a line break in its path")
	}
	return &Batch{dir, path, "faultsim-" + dir.ID() + "-", options}, err
}

func (b *Batch) program() string { return filepath.Join(b.path, "slurm", b.dir.Program.Name) }

// Logs says where the jobs write.
func (b *Batch) Logs() string {
	if pattern, given := b.options.value("output"); given {
		return pattern
	}
	return filepath.Join(b.dir.Path, "slurm")
}

// job takes the user's options but for some, and then its own. It adds its defaults only where the user has not chosen.
func (b *Batch) job(name, log string, without, own []string, command string) Job {
	given, last := b.options.words(without...)
	j := Job{Arguments: slices.Concat(given, own, []string{"--parsable", "--job-name=" + b.name + name}), Script: "#!/bin/sh\n"}
	j.unset = variablesFor(without)
	logs := filepath.Join(b.path, "slurm")
	switch {
	case b.options.has("output"):
	case strings.Contains(b.path, `\`): // Slurm drops a backslash, so the script opens its own log
		j.Arguments = append(j.Arguments, "--output="+os.DevNull)
		j.Script += "exec >>" + shellescape.Quote(logs) + "/job-$SLURM_JOB_ID.log 2>&1\n"
	default:
		j.Arguments = append(j.Arguments, "--output="+filepath.Join(strings.ReplaceAll(logs, "%", "%%"), log))
	}
	if !b.options.has("open-mode") {
		j.Arguments = append(j.Arguments, "--open-mode=append")
	}
	if !b.options.has("no-requeue") {
		j.Arguments = append(j.Arguments, "--requeue")
	}
	j.Arguments = append(j.Arguments, last...)
	// Without exec the program would never see TERM, and so never save.
	j.Script += "exec " + shellescape.Quote(b.program()) + " " + command + "\n"
	return j
}

// Split cuts some shards into the groups that one array can hold. MaxArraySize bounds an array's
// indexes, not their number, so each array counts from an offset. Where arrays are off, each shard is a job.
func (l Limits) Split(shards []int) (arrays []Array) {
	if l.ArraySize == 0 {
		for _, shard := range shards {
			arrays = append(arrays, Array{Shards: []int{shard}, offset: shard, plain: true})
		}
		return arrays
	}
	for len(shards) > 0 {
		offset := shards[0] / l.ArraySize * l.ArraySize
		count, _ := slices.BinarySearch(shards, offset+l.ArraySize)
		arrays = append(arrays, Array{Shards: shards[:count], offset: offset})
		shards = shards[count:]
	}
	return arrays
}

// An Array is the shards of one job.
type Array struct {
	Shards []int
	offset int
	plain  bool // one shard, submitted without --array
}

// Run returns the job for an array. Slurm throttles each array by itself, so under a throttle it waits for the earlier ones.
func (b *Batch) Run(a Array, earlier []string) Job {
	if a.plain {
		return b.runPlain(a.offset, earlier)
	}
	var indexes []int
	for _, shard := range a.Shards {
		indexes = append(indexes, shard-a.offset)
	}
	array := "--array=" + rundir.Ranges(indexes)
	var without, own []string
	if b.options.Throttle > 0 {
		array += "%" + strconv.Itoa(b.options.Throttle)
	}
	if b.options.Throttle > 0 && len(earlier) > 0 { // the first has waited for the user's own dependency
		without = []string{"dependency"}
		own = []string{after(earlier)}
	}
	command := fmt.Sprintf(`run %s --shard "$((%d + SLURM_ARRAY_TASK_ID))/%d"`, shellescape.Quote(b.path), a.offset, b.dir.Shards())
	return b.job(strconv.Itoa(a.offset), "job-%A_%a.log", without, append(own, array), command)
}

// runPlain returns the job for one shard. A throttle of N makes N chains of jobs.
func (b *Batch) runPlain(shard int, earlier []string) Job {
	var without, own []string
	if throttle := b.options.Throttle; throttle > 0 && len(earlier) >= throttle {
		without = []string{"dependency"}
		own = []string{after([]string{earlier[len(earlier)-throttle]})}
	}
	command := fmt.Sprintf("run %s --shard %d/%d", shellescape.Quote(b.path), shard, b.dir.Shards())
	return b.job(strconv.Itoa(shard), "job-%j.log", without, own, command)
}

// after waits for jobs however they end; afterok would wait for ever on one that failed.
func after(jobs []string) string { return "--dependency=afterany:" + strings.Join(jobs, ":") }

// Merge returns the job that follows the given ones, checks the shards itself, and takes some further flags of merge.
func (b *Batch) Merge(earlier []string, flags ...string) Job {
	var own []string
	if len(earlier) > 0 {
		own = append(own, after(earlier))
	}
	return b.job("merge", "merge-%j.log", forShardsOnly, own, shellescape.QuoteCommand(append([]string{"merge", b.path, "--save"}, flags...)))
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
	return rundir.WriteFile(b.program(), 0o777, rundir.Bytes(program))
}

// Submit returns the job's id. What sbatch has to say goes to live at once, as it may go on trying for minutes.
func (j Job) Submit(ctx context.Context, live io.Writer) (string, error) {
	output, err := call(ctx, live, "sbatch", j)
	if match := jobID.FindStringSubmatch(output); err == nil && match != nil {
		return match[1], nil
	}
	return "", cmp.Or(err, fmt.Errorf("sbatch gave no job id, but %q", output))
}

var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)
