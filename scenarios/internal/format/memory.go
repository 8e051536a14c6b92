package format

import (
	"fmt"
	"strings"

	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/internal/table"
)

const (
	// bytesPerValue is the peak for each key, scalar, list or mapping: at first
	// in the YAML library's tree, and later in this package's and its checked copy.
	bytesPerValue = 230
)

// checkMemory refuses a text whose tree would not fit, since the YAML library cannot be stopped half way.
func checkMemory(file, text string) error {
	values := roughValues(text)
	err := budget.Check(fmt.Sprintf("reading some %d keys and values", values), values*bytesPerValue)
	if err != nil {
		return &table.Error{File: file, Message: err.Error()}
	}
	return nil
}

// roughValues counts a document's keys, scalars, lists and mappings by its punctuation.
func roughValues(text string) (values int64) {
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if strings.HasPrefix(line, "#") {
			continue
		}
		item, isItem := strings.CutPrefix(line, "- ")
		beginsMapping := isItem && !strings.HasPrefix(item, "{") && strings.Contains(item, ":")
		if beginsMapping {
			values++
		}
		inScalar := false
		for _, letter := range []byte(item) {
			switch letter {
			case '{', '[':
				values++
				inScalar = false
			case ',', ':', '}', ']':
				inScalar = false
			case ' ', '\t':
			default:
				if !inScalar {
					values++
				}
				inScalar = true
			}
		}
	}
	return values
}
