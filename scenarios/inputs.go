package scenarios

import (
	"errors"
	"fmt"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/sweep"
	"github.com/faultsim/faultsim/scenarios/internal/uncertain"
)

const (
	defaultDraws, maxDraws = 256, 100_000
	// maxVariants bounds the draws and probes of all points together, whose rows are all held at once.
	maxVariants = 500_000
)

// readInputs reads the key uncertain of a scenario whose nominal points are sound, and checks every variant.
func (s *Scenario) readInputs(axes sweep.Scenario) error {
	sources, err := s.readSources(axes)
	if err != nil {
		return err
	}
	run := s.first.run
	draws := uncertain.Draws(sources, run.Draws)
	if len(sources) > 0 && draws+2*len(sources) > maxVariants/s.Points() {
		return s.root.Get("uncertain").At("uncertain").Errorf("%d draws at each of %d points pass the limit of %d in all; "+
			"lower run.draws, or use fewer rows or points", draws, s.Points(), maxVariants)
	}
	s.variants = uncertain.NewVariants(sources, run.Draws, run.Seed)
	if len(sources) == 0 {
		return nil
	}
	return s.checkEach(s.AllPoints(), func(index int) error { return s.checkVariant(index, sources) })
}

// readSources returns the inputs that can change a result.
func (s *Scenario) readSources(axes sweep.Scenario) (sources []uncertain.Source, err error) {
	targets, err := sweep.Targets(axes, s.grid)
	if err != nil || targets == nil {
		return nil, err
	}
	root, err := s.grid.Apply(s.root, 0, s.set)
	if err != nil {
		return nil, err
	}
	scope, err := s.parser.Scope(root.Get("parameters"))
	if err != nil {
		return nil, err
	}
	all, err := uncertain.ReadSources(&study.Reader{Files: s.files, Unit: s.Unit}, scope, targets)
	if err != nil {
		return nil, err
	}
	for _, source := range all {
		reach, err := s.reachOf(&source)
		switch {
		case err != nil:
			return nil, err
		case reach == uncertain.ReachesSettings:
			return nil, source.Entry.Errorf("%s reaches only a policy's settings or beliefs, which are the same in every draw; "+
				"to try other values, put it under choose or sweep", source.Path)
		case reach == uncertain.ReachesReplayed:
			s.inputNotes = append(s.inputNotes, "the doubt about "+source.Path+" is left out, as the faults come from the replayed log")
		default:
			sources = append(sources, source)
		}
	}
	return sources, nil
}

// reachOf returns the most that an input changes at any point.
func (s *Scenario) reachOf(source *uncertain.Source) (reach uncertain.Reach, err error) {
	for base := 0; base < s.Points() && reach < uncertain.ReachesResults; base++ {
		var readings []uncertain.Reading
		for _, value := range source.Extremes() {
			p := &pointSpec{variant: &variant{}}
			reading, err := s.readVariant(p, base, value)
			if err != nil {
				return 0, err
			}
			readings = append(readings, reading)
		}
		reach = max(reach, uncertain.ReachOf(readings[0], readings[1]))
	}
	return reach, nil
}

// checkVariant reads a draw or a probe. In place of a nominal variant, it reads the ends of each distribution.
func (s *Scenario) checkVariant(index int, sources []uncertain.Source) error {
	base, place := s.split(index)
	var tries [][]uncertain.Value
	if place != nominalVariant {
		tries = append(tries, s.variants.Values(place))
	}
	for i := 0; place == nominalVariant && i < len(sources); i++ {
		ends := sources[i].Extremes()
		tries = append(tries, ends[:1], ends[1:])
	}
	for _, values := range tries {
		p := &pointSpec{variant: &variant{}}
		if _, err := s.readVariant(p, base, values...); err != nil {
			return err
		}
		if p.run.Draws != s.first.run.Draws {
			return s.root.Get("uncertain").Errorf("run.draws is the same for a whole scenario; sweep another key")
		}
	}
	return nil
}

// readVariant fills in a point from a base at other values of its inputs.
func (s *Scenario) readVariant(p *pointSpec, base int, values ...uncertain.Value) (uncertain.Reading, error) {
	root, err := s.grid.Apply(s.root, s.inGrid(base), s.set)
	for _, v := range values {
		if err == nil {
			root, err = s.set(root, v.Source.Path, v.Source.Node(v.Number))
		}
	}
	var tree *format.Node
	var r *study.Reader
	if err == nil {
		tree, r, err = s.read(p, root, s.recorded)
	}
	if input, ok := errors.AsType[*InputError](err); ok {
		input.Message += fmt.Sprintf(" (uncertain can give %s; use a distribution that stays in range)", describe(values))
	}
	if err != nil {
		return uncertain.Reading{}, err
	}
	p.point = s.Point(base)
	p.variant.quantiles = r.Quantiles
	return uncertain.Reading{Tree: tree, Parameters: r.Parameters}, nil
}

func describe(values []uncertain.Value) string {
	const mostNamed = 5
	var parts []string
	for _, v := range values[:min(len(values), mostNamed)] {
		parts = append(parts, fmt.Sprintf("%s = %.4g", v.Source.Path, v.Number))
	}
	return strings.Join(parts, ", ")
}
