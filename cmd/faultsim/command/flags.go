package command

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/spf13/cobra"
)

// scenarioFlags change a scenario. Each is short for a --set, so that the scenario's own reader checks it.
type scenarioFlags struct {
	program                                  rundir.Program
	sets, sweeps, choices, uncertain         []string
	seed, replications, precision, objective string
}

func (f *scenarioFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringArrayVar(&f.sets, "set", nil, "change a key: `path=value`, such as modules.cpu.arrival.rate=1e-3")
	flags.StringArrayVar(&f.sweeps, "sweep", nil, "vary a key: `path=values`, as 1,2,5 or FROM:TO:POINTS[:log]")
	flags.StringArrayVar(&f.choices, "choose", nil, "choose among designs: `path=values`, written like --sweep")
	flags.StringArrayVar(&f.uncertain, "uncertain", nil, "doubt a key: `path=LOW:HIGH`, its 5% and 95% points")
	flags.StringVar(&f.objective, "objective", "", "the `goal`: mean, a quantile such as p99, deadline, or price=COST")
	flags.StringVar(&f.seed, "seed", "", "the seed of all random numbers, `N`")
	flags.StringVar(&f.replications, "replications", "", "run `N` replications, or with --precision at most N")
	flags.StringVar(&f.precision, "precision", "", "get mean times, the objective and the main chances to within this `share`, such as 1%")
	command.ValidArgsFunction = completeScenario
}

func percentage(text string) string {
	if x, err := strconv.ParseFloat(text, 64); err == nil {
		return strconv.FormatFloat(x/100, 'g', 12, 64)
	}
	return text
}

// listItems splits a list at the commas that are in no function's brackets.
func listItems(list string) (items []string) {
	var item string
	for part := range strings.SplitSeq(list, ",") {
		item += part
		if strings.Count(item, "(") > strings.Count(item, ")") {
			item += ","
			continue
		}
		items = append(items, quoteCall(item))
		item = ""
	}
	if item != "" {
		items = append(items, quoteCall(strings.TrimSuffix(item, ",")))
	}
	return items
}

// quoteCall keeps YAML from splitting an expression such as max(a, b).
func quoteCall(text string) string {
	if strings.Contains(text, ",") && !strings.ContainsAny(text, `"'{[`) {
		return strconv.Quote(text)
	}
	return text
}

// axisSettings spells the values of --sweep or --choose as settings of the section of that name.
func axisSettings(section string, axes []string) (settings []string, err error) {
	for _, axis := range axes {
		path, values, ok := strings.Cut(axis, "=")
		switch parts := append(strings.Split(values, ":"), "linear"); {
		case !ok || values == "":
			return nil, badFlag(section, "write path=1,2,5 or path=FROM:TO:POINTS, and add :log for a logarithmic range")
		case strings.ContainsAny(values[:1], "[{"), strings.EqualFold(path, "table"):
		case len(parts) == 4 || len(parts) == 5:
			values = fmt.Sprintf("{from: %s, to: %s, points: %s, scale: %s}",
				quoteCall(parts[0]), quoteCall(parts[1]), quoteCall(parts[2]), parts[3])
		default:
			values = "[" + strings.Join(listItems(values), ", ") + "]"
		}
		settings = append(settings, section+"."+path+"="+values)
	}
	return settings, nil
}

func (f *scenarioFlags) settings() ([]string, error) {
	settings := slices.Clone(f.sets)
	set := func(path, value string) {
		if value != "" {
			settings = append(settings, path+"="+value)
		}
	}
	sweeps, sweepErr := axisSettings("sweep", f.sweeps)
	choices, chooseErr := axisSettings("choose", f.choices)
	if err := cmp.Or(sweepErr, chooseErr); err != nil {
		return nil, err
	}
	settings = slices.Concat(settings, sweeps, choices)
	for _, input := range f.uncertain {
		path, doubt, _ := strings.Cut(input, "=")
		switch ends := strings.Split(doubt, ":"); {
		case strings.HasPrefix(doubt, "{"), strings.EqualFold(path, "table") && doubt != "":
		case len(ends) == 2 && !slices.Contains(ends, "") && path != "":
			doubt = fmt.Sprintf("{between: [%s, %s]}", quoteCall(ends[0]), quoteCall(ends[1]))
		default:
			return nil, badFlag("uncertain", "write path=LOW:HIGH with the 5%% and 95%% points, such as mtbf=2500h:5500h")
		}
		set("uncertain."+path, doubt)
	}
	objective := strings.Replace(f.objective, "median", "p50", 1)
	if key, value, ok := strings.Cut(objective, "="); ok {
		objective = fmt.Sprintf("{%s: %s}", key, value)
	} else if level, ok := strings.CutPrefix(objective, "p"); ok && percentage(level) != level {
		objective = "{quantile: " + percentage(level) + "}"
	}
	set("objective", objective)
	set("run.seed", f.seed)
	if x, err := strconv.ParseFloat(f.precision, 64); err == nil && x >= 1 {
		return nil, badFlag("precision", "is a share; write %s%% for that many percent", f.precision)
	}
	switch precision, percent := strings.CutSuffix(f.precision, "%"); {
	case percent:
		precision = percentage(precision)
		fallthrough
	case precision != "":
		set("run.precision", precision)
		set("run.max_replications", f.replications)
	case f.replications != "":
		set("run.replications", f.replications)
		set("run.precision", "null")
	}
	return settings, nil
}

func (f *scenarioFlags) load(name string) (*scenarios.Scenario, error) {
	settings, err := f.settings()
	if err != nil {
		return nil, err
	}
	return f.program.Catalog.Load(name, settings...)
}

// workers is a flag that takes only a sensible number.
type workers int

const maxWorkers = 4096

func (w *workers) add(command *cobra.Command) {
	command.Flags().Var(w, "workers", "use `N` goroutines, which changes no result (default: the CPUs granted)")
}

func (w *workers) String() string { return "" }

func (w *workers) Type() string { return "int" }

func (w *workers) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 || n > maxWorkers {
		return fmt.Errorf("give a whole number from 1 to %d", maxWorkers)
	}
	*w = workers(n)
	return nil
}

// count returns 0 for all cores. Slurm sets the first variable only if CPUs were asked for.
func (w *workers) count() int {
	if *w == 0 {
		_ = w.Set(cmp.Or(os.Getenv("SLURM_CPUS_PER_TASK"), os.Getenv("SLURM_CPUS_ON_NODE")))
	}
	return int(*w)
}
