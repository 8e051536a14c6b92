package ask

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/result"
)

var mirrored = strings.NewReplacer("<", ">", ">", "<")

// CheckComparison is like [Question.Check]. If only one side uses results, it returns the comparison with that on the left.
func (q *Question) CheckComparison(c *expr.Comparison) (*expr.Comparison, error) {
	left, err := q.try(c.Left)
	if err != nil {
		return nil, err
	}
	right, err := q.try(c.Right)
	if err != nil {
		return nil, err
	}
	if right.varies && !left.varies {
		return q.CheckComparison(&expr.Comparison{Left: c.Right, Right: c.Left, Operator: mirrored.Replace(c.Operator)})
	}
	// A pure number may stand for a time, in the scenario's unit, but not the reverse.
	limitHasUnit := right.Nature.Known && right.Nature != expr.Pure
	if limitHasUnit && left.varies && left.Nature.Known && left.Nature != right.Nature {
		return nil, fmt.Errorf("it compares %v with %v; give both sides alike", left.Nature, right.Nature)
	}
	if q.isShare(c.Left) && !right.varies && right.Number > 1 {
		return nil, errors.New(c.Left.String() + " is a share, so it is never above 1; write a limit such as 0.9 or 90%")
	}
	return c, nil
}

// isShare reports an expression that is just the name of a probability or a share of the time.
func (q *Question) isShare(e *expr.Expr) bool {
	name, _ := e.Alone()
	_, isParameter := q.parameters.Value(name)
	m, isMeasure := q.Measure(name)
	return isMeasure && !isParameter && (m.Unit == measures.Probability || m.Unit == measures.ShareOfTime)
}

// Needs reports that some expression uses a measure that has no at.
func (q *Question) Needs(m measures.Measure) bool { return q.needed[rowName{measure: m.Name}] }

// RuleOut gives the value 0 to a measure of something that cannot happen.
func (s *Scope) RuleOut(m measures.Measure) {
	s.rows[rowName{measure: m.Name}] = &result.Row{Measure: m.Name, Exact: new(result.Number(0))}
}

// Parameters returns those at the question's point.
func (q *Question) Parameters() *expr.Parameters { return q.parameters }

// With returns the question with other values of its parameters.
func (q *Question) With(parameters *expr.Parameters) *Question {
	other := *q
	other.parameters = parameters
	return &other
}

// Estimates counts the measures in an expression that stand for what was simulated.
func (s *Scope) Estimates(e *expr.Expr) (count int) {
	usual, _ := s.Eval(e, Trusted) // it names its rows even if it fails
	for _, row := range usual.Rows {
		if isEstimated(row) {
			count++
		}
	}
	return count
}

// Strict is like [Trusted], with intervals that each miss with probability alpha. One that is too rough for that is unbounded.
func Strict(alpha float64) View {
	return func(row *result.Row) result.Value {
		v := Trusted(row)
		v.Rough = false
		if isEstimated(row) && v.Kind != result.Unknown {
			low, high := row.Confidence(alpha)
			v.Low = result.Number(low)
			v.High = result.Number(high)
			v.Error = (high - low) / 2
		} else if v.Kind == result.Unknown {
			v.Error = math.Inf(1)
		}
		return v
	}
}
