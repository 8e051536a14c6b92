package slurm

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"
)

// A pendingJob has not started, for a reason in squeue's words.
type pendingJob struct{ id, partitions, reason string }

// lastingReasons are those that no waiting ends. Limits on a user's or a group's total are not among them, as other jobs end.
var lastingReasons = []struct {
	pattern *regexp.Regexp
	meaning string
}{
	{regexp.MustCompile(`^PartitionTimeLimit$`), "its --time is past the partition's limit"},
	{regexp.MustCompile(`^(PartitionNodeLimit|PartitionConfig|MaxMemPerLimit)$`),
		"its time, nodes, CPUs or memory are outside the partition's limits"},
	{regexp.MustCompile(`^BadConstraints$`), "no node meets its constraints"},
	{regexp.MustCompile(`^DependencyNeverSatisfied$`), "its --dependency can no longer be met"},
	{regexp.MustCompile(`^(Invalid(Account|QOS)|(Account|QOS)NotAllowed)$`), "its account or QOS is not valid there"},
	{regexp.MustCompile(`^(Assoc|QOS)Max\w+Per(Job|Node)(Limit)?$`), "it asks for more than its account or QOS allows one job"},
	{regexp.MustCompile(`^QOSMin`), "it asks for less than its QOS demands"},
}

// obstacle says why the job can never start, or returns "".
func (j pendingJob) obstacle() string {
	// Of several partitions, squeue gives the reason of one, and another may take the job.
	if strings.Contains(j.partitions, ",") && j.reason != "DependencyNeverSatisfied" {
		return ""
	}
	for _, lasting := range lastingReasons {
		if lasting.pattern.MatchString(j.reason) {
			return lasting.meaning
		}
	}
	return ""
}

// Hopeless returns an error if a job in the queue can never start. It cancels nothing, since the job or the limit can still be changed.
func (b *Batch) Hopeless(q Queue) error {
	i := slices.IndexFunc(q.pending, func(j pendingJob) bool { return j.obstacle() != "" })
	if i < 0 {
		return nil
	}
	var ids []string
	for _, job := range q.pending {
		ids = append(ids, job.id)
	}
	slices.Sort(ids)
	cancel := slices.Concat([]string{"scancel"}, b.options.cluster(), []string{"--state=PENDING"}, slices.Compact(ids))
	job := q.pending[i]
	return fmt.Errorf("job %s will never start: %s (%s); cancel what waits with `%s`, and give the command again with other options",
		job.id, job.obstacle(), job.reason, shellescape.QuoteCommand(cancel))
}

// Reasons returns, for each reason that keeps jobs waiting, the id of the first such job.
func (q Queue) Reasons() map[string]string {
	reasons := map[string]string{}
	for _, job := range slices.Backward(q.pending) {
		ownDependency := job.reason == "Dependency" && len(q.Arrays) > 0 && !slices.Contains(q.Arrays, job.id) // the merge's
		if job.reason != "None" && !ownDependency {
			reasons[job.reason] = job.id
		}
	}
	return reasons
}
