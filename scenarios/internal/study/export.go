package study

import (
	"path/filepath"
	"strings"
)

// ExportAdvice says what to do with a file of another program, going by its name. It is "" for other names.
func ExportAdvice(name string) string {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".sm", ".pm", ".nm", ".prism":
		return "it is a model in PRISM's language; export a CTMC with `prism model.sm -exportmodel model.tra,lab`, " +
			"and write chain: {prism: model, failed: [LABEL]} in a lifetime scenario"
	case ".tra", ".lab":
		return "it is one file of a chain; write chain: {prism: STEM, failed: [LABEL]} in a lifetime scenario, with the name less its ending"
	case ".pexp":
		return "it is a chain; write chain: {prism: FILE, failed: [LABEL]} in a lifetime scenario"
	case ".xlsx", ".xlsm", ".xls", ".ods":
		return "it is a spreadsheet; export lifetimes or a fault log as CSV for `faultsim fit`, " +
			"or a chain as .tra and .lab text files, with `from to rate` on each line"
	}
	return ""
}
