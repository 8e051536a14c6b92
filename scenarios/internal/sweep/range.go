package sweep

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
)

var (
	bound      = keys.Number(format.Range{Min: -format.Largest, Max: format.Largest, Time: true, Rate: true})
	pointCount = keys.Whole(2, maxPoints)
	rangeShape = keys.Mapping(
		keys.Required("from", keys.Name, "It is the first value."),
		keys.Required("to", keys.Name, "It is the last value."),
		keys.Required("points", keys.Name, "It is the number of values."),
		keys.Optional("scale", keys.Words("linear", "log"), ""))
)

// spread reads a range. It rounds the values of a count.
func (e *evaluator) spread(entry *format.Node, place string) ([]value, error) {
	r, err := e.check(entry, rangeShape, place)
	if err != nil {
		return nil, err
	}
	from, err := e.fixedNumber(r.Get("from"), bound, place+".from")
	if err != nil {
		return nil, err
	}
	to, err := e.fixedNumber(r.Get("to"), bound, place+".to")
	if err != nil {
		return nil, err
	}
	points, err := e.fixedNumber(r.Get("points"), pointCount, place+".points")
	if err != nil {
		return nil, err
	}
	logarithmic := r.Get("scale").TextOr("") == "log"
	if logarithmic && min(from.Number, to.Number) <= 0 {
		return nil, r.Errorf("a logarithmic range needs from and to above 0")
	}
	nature := from.Nature
	if !hasUnit(nature) {
		nature = to.Nature
	}
	if hasUnit(to.Nature) && to.Nature != nature {
		return nil, r.Errorf("from and to differ in kind, as a time and a rate do; give both alike")
	}
	// On a key, bounds that are plain times or rates just give numbers in the scenario's unit.
	_, isParameter := e.Paths.parameter(entry.Key)
	if !isParameter && e.isLiteral(r.Get("from")) && e.isLiteral(r.Get("to")) {
		nature = expr.Unknown
	}
	var nodes []*format.Node
	for _, text := range between(from.Number, to.Number, points.Number, logarithmic, e.isCount(entry.Key)) {
		nodes = append(nodes, entry.Scalar(e.spell(text, nature)))
	}
	return e.list(entry, nodes)
}

func between(from, to, points float64, logarithmic, whole bool) (texts []string) {
	steps := points - 1
	for i := 0.0; i <= steps; i++ {
		x := (from*(steps-i) + to*i) / steps
		if logarithmic {
			x = from * math.Pow(to/from, i/steps)
		}
		// Twelve digits make a value the same in every range that passes through it.
		text := strconv.FormatFloat(x, 'g', 12, 64)
		if whole {
			text = strconv.FormatFloat(math.Round(x), 'f', 0, 64)
		}
		texts = append(texts, text)
	}
	return slices.Compact(texts)
}

// isCount reports a key that takes only whole numbers, or a parameter that such a key is set to, under any of its names.
func (s Scenario) isCount(path string) bool {
	name, isParameter := s.Paths.parameter(path)
	if !isParameter {
		if numbers := s.Shape.RangeAt(s.Root, path); numbers != nil { // keys of one name may differ from type to type
			return numbers.Integer
		}
		return s.Shape.TakesWholeNumbers(lastStep(path))
	}
	aliases := map[string][]string{}
	for _, n := range s.Root.Get(parametersKey).List() {
		text := strings.ToLower(n.Text)
		aliases[text] = append(aliases[text], strings.ToLower(n.Key))
	}
	names := map[string]bool{}
	for queue := []string{name}; len(queue) > 0; queue = queue[1:] {
		if !names[queue[0]] {
			names[queue[0]] = true
			queue = append(queue, aliases[queue[0]]...)
		}
	}
	return s.Shape.HasCount(s.Root, names) || s.counts(s.Root.Get("sweep"), "", names) || s.counts(s.Root.Get("choose"), "", names)
}

// counts reports whether some count at or beneath a key is just one of the names.
func (s Scenario) counts(n *format.Node, key string, names map[string]bool) bool {
	if n == nil {
		return false
	}
	if n.Key != "" {
		key = n.Key
	}
	if names[strings.ToLower(n.Text)] && s.Shape.TakesWholeNumbers(lastStep(key)) {
		return true
	}
	return slices.ContainsFunc(n.Items, func(item *format.Node) bool { return s.counts(item, key, names) })
}
