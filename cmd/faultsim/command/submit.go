package command

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/slurm"
	"github.com/spf13/cobra"
)

// A submission hands Slurm the shards that are neither done nor queued.
type submission struct {
	command *cobra.Command
	dir     *rundir.Dir
	batch   *slurm.Batch
	dryRun  bool
	html    string // a further report for the merge job to write

	fresh   bool // no work is saved or queued, so the number of shards may still change
	allDone bool
	printed int // jobs, in a dry run
}

// A backlog is what there is to submit.
type backlog struct {
	shards  []int
	partial bool // the cluster has no room for the others
	queue   slurm.Queue
	limits  slurm.Limits
}

func (s *submission) submit() error {
	// This look writes nothing, so a refusal leaves no folder.
	work, err := s.look()
	if work == nil {
		return err
	}
	if s.batch.Dynamic() {
		say(s.command, "Note: this build is linked dynamically, and may not start on a node with another C library. "+
			"For a static one, run `CGO_ENABLED=0 go install` in the folder of %s's main.go, and submit to a new folder.", s.dir.Program.Name)
	}
	if s.dryRun {
		return s.submitShards(work)
	}
	release, err := s.lock()
	if err != nil {
		return err
	}
	defer release()
	// Another command may have submitted since the first look.
	work, err = s.look()
	if work == nil {
		return err
	}
	if err := s.prepare(); err != nil {
		return err
	}
	return s.submitShards(work)
}

func (s *submission) lock() (release func(), err error) {
	if !rundir.Is(s.dir.Path) {
		if err := s.dir.Make(); err != nil {
			return nil, err
		}
	}
	release, err = s.batch.Lock(s.command.Context(), func() {
		say(s.command, "Waiting for another command that is submitting %s.", s.dir.Path)
	})
	if errors.Is(err, slurm.ErrNoLocks) { // a shard that runs twice wastes time, but spoils nothing
		say(s.command, "Note: %v, so give only one slurm command for it at a time.", err)
		return func() {}, nil
	}
	return release, err
}

// look returns nil if there is nothing to submit, and says why.
func (s *submission) look() (*backlog, error) {
	// The queue comes first: a shard that ends between the two looks is then seen in one of them.
	queue, err := s.batch.Queue(s.command.Context())
	if err != nil && !s.dryRun {
		return nil, err
	}
	if s.dir.Recut() && !queue.Empty {
		return nil, badFlag("shards", "jobs for another number of shards are still in the queue; cancel them first, or keep that number")
	}
	survey, err := s.dir.Survey()
	if err == nil {
		err = errors.Join(survey.Problems...)
	}
	if err != nil {
		return nil, err
	}
	s.fresh = queue.Empty && survey.Share() == 0
	s.allDone = survey.Left() == nil
	missing := slices.DeleteFunc(survey.Left(), func(shard int) bool { return queue.Shards[shard] })
	switch {
	case s.allDone:
		say(s.command, "All %d shards are done, so nothing was submitted. Report with: %s merge %s",
			s.dir.Shards(), s.dir.Program.Name, s.dir.Path)
		return nil, nil
	case len(missing) == 0 && queue.Merging && s.html == "":
		say(s.command, "What is left is in the queue already, so nothing was submitted.")
		return nil, nil
	}
	return s.fit(missing, queue)
}

// fit keeps as many of the missing shards as the cluster has room for.
func (s *submission) fit(missing []int, queue slurm.Queue) (*backlog, error) {
	limits := s.batch.Limits(s.command.Context())
	// The merge is a job too, and Slurm wants one place to spare.
	const otherJobs = 2
	room := limits.Jobs - otherJobs - len(queue.Shards)
	tooMany := limits.Jobs > 0 && len(missing) > room
	if tooMany && s.fresh {
		return nil, badFlag("shards", "this cluster holds %d jobs at most (MaxJobCount), those of other users included; "+
			"give fewer than %d shards", limits.Jobs, limits.Jobs-1)
	}
	if tooMany {
		missing = missing[:max(0, (room+1)/2)] // other users need room too
	}
	return &backlog{shards: missing, partial: tooMany, queue: queue, limits: limits}, nil
}

func (s *submission) submitShards(work *backlog) error {
	ids := work.queue.Arrays
	for _, array := range work.limits.Split(work.shards) {
		id, err := s.hand(s.batch.Run(array, ids))
		if err != nil {
			return s.advise(err, len(ids))
		}
		ids = append(ids, id)
		s.report("Submitted shards %s as job %s.", rundir.Ranges(array.Shards), id)
	}
	if work.partial {
		say(s.command, "The cluster holds %d jobs at most, so the other shards must wait: give the command again when these have ended.",
			work.limits.Jobs)
		return nil
	}
	return s.submitMerge(ids)
}

func (s *submission) prepare() error {
	if err := s.dir.Make(); err != nil {
		return err
	}
	if err := s.batch.Install(); err != nil {
		return err
	}
	// Slurm makes the logs, and the merge's repeats the results, so their folder must guard them.
	return s.dir.Scenario.Source().Access.Narrow(filepath.Join(s.dir.Path, "slurm"))
}

func (s *submission) submitMerge(ids []string) error {
	var flags []string
	results := filepath.Join(s.dir.Path, "result.*")
	if s.html != "" {
		flags = []string{"--html", s.html}
		results += " and " + s.html
	}
	id, err := s.hand(s.batch.Merge(ids, flags...))
	if err != nil {
		return s.advise(err, len(ids))
	}
	s.report("Job %s will merge them into %s.", id, results)
	return nil
}

// hand submits a job, or in a dry run prints it.
func (s *submission) hand(job slurm.Job) (id string, err error) {
	if !s.dryRun {
		return job.Submit(s.command.Context(), s.command.ErrOrStderr())
	}
	s.printed++
	_, err = io.WriteString(s.command.OutOrStdout(), job.String()+"\n")
	return fmt.Sprint("ID_OF_JOB_", s.printed), err
}

func (s *submission) report(format string, args ...any) {
	if !s.dryRun {
		say(s.command, format, args...)
	}
}

func (s *submission) advise(err error, accepted int) error {
	if s.fresh && accepted == 0 {
		return fmt.Errorf("%w; mend that and give the command again. "+
			"Nothing has run, so if there were too many jobs you can give fewer --shards", err)
	}
	return fmt.Errorf("%w; mend that, or wait for the queue to shrink, "+
		"and give the command again, which submits only what is still missing", err)
}
