package report

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"io"

	"github.com/faultsim/faultsim/scenarios/result"
)

const jsonIndent = "  "

// A Validation is the results of several scenarios.
type Validation struct {
	Version int              `json:"faultsim"`
	Results []*result.Result `json:"scenarios"`
}

// JSON writes one indented object. A result goes out row by row, as its text is larger than itself.
func JSON[T any](w io.Writer, value T) error {
	s := &jsonStream{out: bufio.NewWriter(w)}
	s.value(value, "")
	s.write("\n")
	return cmp.Or(s.err, s.out.Flush())
}

// A jsonStream writes the bytes that json.MarshalIndent would, but holds only one item of a long list at a time.
type jsonStream struct {
	out *bufio.Writer
	err error // the first
}

// A jsonList is a list that has been taken out of its object.
type jsonList struct {
	key    string
	length int
	item   func(index int) any
}

// takeList leaves an empty list in place of the items.
func takeList[T any](key string, items *[]T) jsonList {
	taken := *items
	*items = taken[:0]
	return jsonList{key, len(taken), func(i int) any { return &taken[i] }}
}

func (s *jsonStream) value(value any, margin string) {
	switch v := value.(type) {
	case Validation:
		results := v.Results
		list := takeList("scenarios", &v.Results)
		list.item = func(i int) any { return results[i] }
		s.object(&v, margin, list)
	case *result.Result:
		shell := *v
		s.object(&shell, margin, takeList("results", &shell.Rows), takeList("comparisons", &shell.Comparisons),
			takeList("decisions", &shell.Decisions), takeList("advice", &shell.Advice), takeList("formulas", &shell.Formulas))
	default:
		s.object(value, margin)
	}
}

// object writes the shell with the lists put back, which must be in the order of its fields.
func (s *jsonStream) object(shell any, margin string, lists ...jsonList) {
	text, err := json.MarshalIndent(shell, margin, jsonIndent)
	s.err = cmp.Or(s.err, err)
	inner := margin + jsonIndent
	for _, list := range lists {
		if list.length == 0 {
			continue
		}
		// No string holds a bare line break, so this can only be the key.
		opening := "\n" + inner + `"` + list.key + `": [`
		before, after, _ := bytes.Cut(text, []byte(opening))
		s.write(string(before) + opening)
		s.items(list, inner+jsonIndent)
		s.write("\n" + inner)
		text = after
	}
	s.write(string(text))
}

func (s *jsonStream) items(list jsonList, margin string) {
	for i := 0; i < list.length && s.err == nil; i++ {
		if i > 0 {
			s.write(",")
		}
		s.write("\n" + margin)
		s.value(list.item(i), margin)
	}
}

func (s *jsonStream) write(text string) {
	if s.err == nil {
		_, s.err = s.out.WriteString(text)
	}
}
