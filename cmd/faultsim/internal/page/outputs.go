package page

import (
	"slices"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/scenarios/result"
)

// mostOutputs are drawn. The table has them all.
const mostOutputs = 24

// outputRows returns the rows of each output that is drawn, but for those without a value.
func outputRows(r *result.Result) [][]*result.Row {
	names := report.Outputs(r)
	names = names[:min(len(names), mostOutputs)]
	groups := make([][]*result.Row, len(names))
	for i := range r.Rows {
		row := &r.Rows[i]
		if !row.IsOutput() || row.Exact == nil && row.Estimate == nil && row.High == nil {
			continue
		}
		if place := slices.Index(names, row.Measure); place >= 0 {
			groups[place] = append(groups[place], row)
		}
	}
	return slices.DeleteFunc(groups, func(rows []*result.Row) bool { return rows == nil })
}

// outputCharts set the policies side by side for each output, if there are several.
func outputCharts(r *result.Result) (charts []*chart) {
	for _, rows := range outputRows(r) {
		if len(rows) < 2 {
			continue
		}
		measure := report.MeasureOf(rows[0])
		c := &chart{title: measure.Title, x: axis{label: measureLabel(r, measure)},
			caption: "Bars span the 95% intervals of its measures, and may be narrower than the markers."}
		c.addPolicies(r, rows)
		charts = append(charts, c)
	}
	return charts
}
