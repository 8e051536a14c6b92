package choose_test

import (
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
)

const oneModule = `study: task
unit: h
workload: {work: 1}
costs: {reconfigure: 0.1, retry: 0.001, checkpoint: 0.01, restore: 0.01, vote: 0.01}
run: {replications: 200}
modules: [{name: m, kind: cpu, arrival: {mean: 20}, permanent: {share: 1}}]
policies: [{type: reconfigure}]`

// firstSetting runs one policy, and returns its first setting that has a range.
func firstSetting(t *testing.T, policy string, changes ...string) result.Setting {
	t.Helper()
	r := try.Run(t, try.Open(t, oneModule, append(changes, "policies=[{type: "+policy+"}]")...))
	for _, setting := range r.Advice[0].Options[0].Settings {
		if setting.Profile != nil {
			return setting
		}
	}
	t.Fatal(policy, "has no range:", r.Conclusion)
	return result.Setting{}
}

func TestEveryKeyMayBeBestAtAnEndOfItsRange(t *testing.T) {
	const (
		permanent = "modules.m.permanent={share: 1}"
		transient = "modules=[{kind: cpu, arrival: {mean: 5}, transient: {share: 1, active: {mean: 0.01}}}]"
	)
	for _, policy := range []string{
		"fixed-retry, duration: optimal", "fixed-retry, attempts: optimal",
		"backoff, attempts: optimal, wait: 0.01", "backoff, attempts: 2, wait: optimal",
		"backoff, attempts: 2, wait: 0.001, factor: optimal", "backoff, attempts: 2, wait: 0.01, max_wait: optimal",
		"checkpoint, interval: 0.5, retry: optimal", "checkpoint, interval: optimal",
		"koren, interval: 0.5, retries: optimal", "koren, interval: 0.5, retries: 0, rollbacks: optimal",
		"koren, interval: 0.5, retries: 0, earlier_rollbacks: optimal", "koren, interval: optimal, retries: 0",
		"lee-shin-mle, initial_mean: optimal", "hou-shin, required_success: optimal",
		"tmr-reexecute, reexecutions: optimal", "tmr-reexecute, reexecutions: 1, votes: optimal",
		"tmr-reexecute, reexecutions: 1, backoff: optimal", "tmr-bayes, backoff: optimal",
	} {
		for _, faults := range []string{permanent, transient} {
			changes := []string{faults}
			if strings.HasPrefix(policy, "tmr") {
				changes = append(changes, "modules.0.kind=tmr")
			}
			if s := firstSetting(t, policy, changes...); s.Value < s.Profile.Low || s.Value > s.Profile.High {
				t.Error(policy, faults, try.JSON(t, s))
			}
		}
	}
	if s := firstSetting(t, "fixed-retry, attempts: optimal"); s.Value != 0 {
		t.Error("a permanent fault is retried", try.JSON(t, s))
	}
}

func TestRetriesOutlastCommonFaults(t *testing.T) {
	const common = "modules.m.common={arrival: {mean: 1}, transient: {share: 1, active: {mean: 0.01}}}"
	r := try.Run(t, try.Open(t, oneModule, common, "policies=[{type: fixed-retry, duration: optimal}]"))
	if duration := *r.Row("fixed-retry", "duration").Estimate; duration < 0.03 {
		t.Error("it gives up after", duration)
	}
}

func TestOnlySettingsThatAreUsedAsGivenAreOffered(t *testing.T) {
	const level = "{name: disk, checkpoint: 0.0001, restore: 0, drain: "
	for policy, want := range map[string][2]result.Number{
		"checkpoint, interval: optimal, levels: [" + level + "0.3}]":                                                         {0.3, 1},
		"checkpoint, interval: optimal, levels: [" + level + "3}]":                                                           {1, 1},
		"backoff, attempts: 2, wait: optimal, max_wait: 1e-12":                                                               {0, 1e-12},
		"checkpoint, interval: 0.01, levels: [{name: ram, checkpoint: 0.01, restore: 0}, " + level + "0.2, every: optimal}]": {20, 1e4},
	} {
		s := firstSetting(t, policy)
		offered := []result.Number{s.Value, s.Profile.Low, s.Profile.High}
		for _, x := range s.Profile.Values {
			offered = append(offered, result.Number(x))
		}
		for _, x := range offered {
			if x < want[0] || x > want[1] {
				t.Error(policy, "offers", x)
			}
		}
	}
}

func TestASearchSaysWhenSettingsCannotBeToldApart(t *testing.T) {
	r := try.Run(t, try.Open(t, oneModule, "objective=deadline", "workload.deadline=1.6",
		"modules.m.arrival={dist: weibull, shape: 1.1, scale: 3}", "policies=[{type: checkpoint, interval: optimal}]"))
	row := try.JSON(t, r.Row("checkpoint", "interval"))
	if !strings.Contains(row, "cannot be told apart") || r.Advice[0].Options[0].Settings[0].Profile != nil {
		t.Error(row, r.Conclusion)
	}
}
