package slurm

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/scenarios"
)

// Options are what a user asks of Slurm.
type Options struct {
	given []option
	// Throttle is the most shards that may run at once, or 0 for any number.
	Throttle int
}

// An option is one of sbatch's, from the command line or the environment.
type option struct {
	name, value string   // the long name in full, if it is one of the known
	words       []string // as typed; nil for the environment, which sbatch reads itself
	origin      string
}

// refusals are the options that cannot be honoured, and what to do in their place.
var refusals = map[string]string{
	"array":     "the array follows from --shards; to limit how many run at once, use --throttle N",
	"job-name":  "faultsim finds its jobs in the queue by their names; to label them, use sbatch's --comment",
	"quiet":     "it hides the job's id, which the merge must wait for",
	"wait":      "sbatch would wait for each array in turn; use faultsim's own --wait",
	"test-only": "it submits nothing; use --dry-run",
	"wrap":      "faultsim writes the script",
	"help":      "it submits nothing",
	"usage":     "it submits nothing",
	"version":   "it submits nothing",
}

// taskCounts ask for more processes than a shard has.
var taskCounts = []string{"nodes", "ntasks", "ntasks-per-node", "tasks-per-node"}

// forShardsOnly would make the merge, which is one small process, harder to schedule or invalid.
var forShardsOnly = slices.Concat(taskCounts, []string{
	"dependency", "cpus-per-task", "mincpus", "exclusive", "distribution", "licenses", "tmp", "bb", "bbf",
	"ntasks-per-core", "ntasks-per-socket", "sockets-per-node", "cores-per-socket", "extra-node-info",
	"gpus", "gpus-per-node", "gpus-per-socket", "gpus-per-task", "gpu-bind", "gpu-freq", "cpus-per-gpu", "mem-per-gpu", "ntasks-per-gpu",
	"gres", "gres-flags", "tres-bind", "tres-per-task",
})

var shortNames = map[byte]string{
	'a': "array", 'c': "cpus-per-task", 'd': "dependency", 'h': "help", 'J': "job-name", 'M': "clusters",
	'n': "ntasks", 'N': "nodes", 'o': "output", 'Q': "quiet", 't': "time", 'V': "version", 'W': "wait",
	'B': "extra-node-info", 'G': "gpus", 'L': "licenses", 'm': "distribution",
}

const shortsWithValue = "aAbBcCdDeFGiJLmMnNopqStwx"

// knownNames are those that matter here, and "mem", lest it be taken for an abbreviation of one. They are sorted, so a name
// comes before those that begin with it. An option that begins with one of them, such as --time-min, is not taken for it.
var knownNames = slices.Sorted(slices.Values(slices.Concat(forShardsOnly, []string{
	"array", "clusters", "help", "job-name", "mem", "no-requeue", "open-mode", "output", "quiet", "test-only", "time",
	"usage", "version", "wait", "wrap",
})))

var variables = [][2]string{
	{"SBATCH_ARRAY_INX", "array"}, {"SBATCH_JOB_NAME", "job-name"}, {"SBATCH_WAIT", "wait"}, {"SBATCH_OUTPUT", "output"},
	{"SBATCH_OPEN_MODE", "open-mode"}, {"SBATCH_NO_REQUEUE", "no-requeue"}, {"SBATCH_CLUSTERS", "clusters"}, {"SLURM_CLUSTERS", "clusters"},
}

// takesEffect reads a variable as sbatch does. A switch is on if it is empty, "yes" or a number other than 0.
func takesEffect(name, value string) bool {
	if name != "wait" && name != "no-requeue" {
		return value != ""
	}
	number, _ := strconv.Atoi(value)
	return value == "" || strings.EqualFold(value, "yes") || number != 0
}

// variablesFor returns the variables that are set, and that stand for some options.
func variablesFor(options []string) (names []string) {
	for _, option := range options {
		name := "SBATCH_" + strings.ToUpper(strings.ReplaceAll(option, "-", "_"))
		if option == "bb" {
			name = "SBATCH_BURST_BUFFER"
		}
		if _, set := os.LookupEnv(name); set {
			names = append(names, name)
		}
	}
	return names
}

// ReadOptions takes arguments for sbatch, and what the environment adds to them. It refuses those that it cannot honour.
func ReadOptions(arguments []string) (o Options, err error) {
	for _, variable := range variables {
		if value, set := os.LookupEnv(variable[0]); set && takesEffect(variable[1], value) {
			o.given = append(o.given, option{name: variable[1], value: value, origin: variable[0]})
		}
	}
	for len(arguments) > 0 {
		var next []option
		next, arguments, err = readOption(arguments)
		if err != nil {
			return o, err
		}
		o.given = append(o.given, next...)
	}
	for _, given := range o.given {
		if problem := given.problem(); problem != "" {
			return o, &scenarios.InputError{File: given.origin, Message: problem}
		}
	}
	return o, nil
}

// readOption reads the first argument and its value. It may hold several options, as -QH does.
func readOption(arguments []string) (options []option, rest []string, err error) {
	word := arguments[0]
	rest = arguments[1:]
	takeValue := func(o *option) {
		if len(rest) > 0 && !strings.HasPrefix(rest[0], "-") {
			o.value = rest[0]
			o.words = append(o.words, rest[0])
			rest = rest[1:]
		}
	}
	if !strings.HasPrefix(word, "-") || strings.Trim(word, "-") == "" {
		return nil, nil, &scenarios.InputError{File: word, Message: "is no option of sbatch's; write one such as --mem=2G"}
	}
	if long, isLong := strings.CutPrefix(word, "--"); isLong {
		name, value, joined := strings.Cut(long, "=")
		o := option{name: fullName(name), value: value, words: []string{word}, origin: "--" + name}
		if !joined {
			takeValue(&o)
		}
		return []option{o}, rest, nil
	}
	for i := 1; i < len(word); i++ {
		flag := "-" + word[i:i+1]
		o := option{name: shortNames[word[i]], words: []string{flag}, origin: flag}
		// The value of -k is optional, and so always joined to it.
		if strings.IndexByte(shortsWithValue+"k", word[i]) >= 0 {
			o.value = word[i+1:]
			o.words[0] += o.value
			if o.value == "" && word[i] != 'k' {
				takeValue(&o)
			}
			return append(options, o), rest, nil
		}
		options = append(options, o)
	}
	return options, rest, nil
}

// fullName undoes an abbreviation, as sbatch does.
func fullName(name string) string {
	i := slices.IndexFunc(knownNames, func(known string) bool { return strings.HasPrefix(known, name) })
	if i < 0 || name == "" {
		return name
	}
	return knownNames[i]
}

var timeLimit = regexp.MustCompile(`(?i)^((\d+-)?\d+(:\d+){0,2}|-1|infinite|unlimited)$`)

func (o option) problem() string {
	const mostCPUs = 65533
	remove := "remove it"
	if o.words == nil {
		remove = "unset it"
	}
	number, _ := strconv.Atoi(o.value)
	switch {
	case refusals[o.name] != "":
		return fmt.Sprintf("cannot be passed on: %s; %s", refusals[o.name], remove)
	case o.name == "time" && !timeLimit.MatchString(o.value):
		return fmt.Sprintf("%q is no time limit of Slurm's; write minutes, H:MM:SS or D-H, such as 90, 2:00:00 or 1-12", o.value)
	case o.name == "cpus-per-task" && (number < 1 || number > mostCPUs):
		return fmt.Sprintf("%q is no number of CPUs; give a whole number from 1 to %d", o.value, mostCPUs)
	case o.name == "clusters" && (o.value == "" || o.value == "all" || strings.Contains(o.value, ",")):
		return "must name one cluster, as the merge cannot wait for jobs on another"
	}
	return ""
}

// value returns the last that was given for an option, and whether any was.
func (o Options) value(name string) (string, bool) {
	for _, given := range slices.Backward(o.given) {
		if given.name == name {
			return given.value, true
		}
	}
	return "", false
}

func (o Options) has(name string) bool {
	_, given := o.value(name)
	return given
}

// words returns the arguments, but for those of some options. A last one without a value is returned apart, to end
// the command: if it needs one, sbatch then says so, and does not take one of faultsim's arguments for it.
func (o Options) words(without ...string) (words, last []string) {
	for i, given := range o.given {
		switch {
		case slices.Contains(without, given.name):
		case i == len(o.given)-1 && given.value == "":
			last = given.words
		default:
			words = append(words, given.words...)
		}
	}
	return words, last
}

// cluster returns the arguments that point another of Slurm's commands to where sbatch submits.
func (o Options) cluster() []string {
	if name, given := o.value("clusters"); given {
		return []string{"--clusters=" + name}
	}
	return nil
}

// Notes say what is passed on, but may not do what was meant.
func (o Options) Notes() (notes []string) {
	for _, given := range o.given {
		if slices.Contains(taskCounts, given.name) && given.value != "1" {
			notes = append(notes, given.origin+" applies to the shards and not the merge; a shard is one process, so use --cpus to give it more")
		}
	}
	return notes
}
