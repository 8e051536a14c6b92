package table

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unsafe"
)

const maxJSONDepth, maxJSONKeys = 16, 1000

var jsonStart = regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*[{\]])`)

func looksLikeJSON(text string) bool { return jsonStart.MatchString(text) }

// A jsonRow has a cell for each key that had been seen by its end.
type jsonRow struct {
	line  int
	cells []string
}

// A rowExtent is what is kept of a row beside its cells.
type rowExtent struct{ line, width int32 }

// A jsonReader gathers objects as rows, and their keys as headings.
type jsonReader struct {
	*Table
	text         string
	offset, line int // how far lines have been counted
	placeOf      map[string]int
	cells        packed // of all rows, end to end
	rows         []rowExtent
}

// openJSON reads a list of objects, an object on each line, or an object that holds one list of them.
func (t *Table) openJSON(text string) (headerLine int, _ rows, _ error) {
	r := &jsonReader{Table: t, text: text, line: 1, placeOf: map[string]int{}}
	t.separator = ','
	t.options.Decimal = "point"
	if err := r.read(r.listStart()); err != nil {
		return 0, nil, err
	}
	r.cells.seal()
	return 0, r.eachRow, nil
}

func (r *jsonReader) eachRow(visit func(line int, cells []string) error) error {
	var cells []string
	next := 0
	for _, row := range r.rows {
		cells = cells[:0]
		for range row.width {
			cells = append(cells, r.cells.at(next))
			next++
		}
		if err := visit(int(row.line), cells); err != nil {
			return err
		}
	}
	return nil
}

// A borrowedJSON is a value's text. Unlike a json.RawMessage it is no copy, so it needs an input that stays.
type borrowedJSON []byte

func (b *borrowedJSON) UnmarshalJSON(text []byte) error {
	*b = text
	return nil
}

// listStart returns the part of the text that holds the rows, and where it begins.
func (r *jsonReader) listStart() (part string, offset int) {
	var wrapper map[string]borrowedJSON
	readOnly := unsafe.Slice(unsafe.StringData(r.text), len(r.text))
	if json.Unmarshal(readOnly, &wrapper) != nil {
		return r.text, 0
	}
	var lists []borrowedJSON
	for _, value := range wrapper {
		if value[0] == '[' && jsonStart.Match(value) && bytes.ContainsRune(value, '{') {
			lists = append(lists, value)
		}
	}
	if len(lists) != 1 {
		return r.text, 0
	}
	offset = bytes.Index(readOnly, lists[0])
	return r.text[offset : offset+len(lists[0])], offset
}

func (r *jsonReader) lineAt(offset int) int {
	offset = max(r.offset, min(offset, len(r.text)))
	r.line += strings.Count(r.text[r.offset:offset], "\n")
	r.offset = offset
	return r.line
}

func (r *jsonReader) read(part string, offset int) error {
	d := json.NewDecoder(strings.NewReader(part))
	fail := func(err error) error {
		return &Error{File: r.file, Line: r.lineAt(offset + int(d.InputOffset())), Message: fmt.Sprintf("not a list of JSON objects (%v); "+
			"mend the file from here on", err)}
	}
	isList := strings.HasPrefix(strings.TrimSpace(part), "[")
	if isList {
		_, _ = d.Token() // the bracket
	}
	for d.More() {
		var object json.RawMessage
		if err := d.Decode(&object); err != nil {
			return fail(err)
		}
		row := jsonRow{line: r.lineAt(offset + int(d.InputOffset()) - len(object))}
		if err := r.flatten(&row, "", object, 0); err != nil {
			return fail(err)
		}
		r.keepRow(row)
	}
	if isList {
		if _, err := d.Token(); err != nil {
			return fail(errors.New("the list is not closed"))
		}
	}
	if _, err := d.Token(); !errors.Is(err, io.EOF) {
		return fail(errors.New("more follows the end"))
	}
	return nil
}

func (r *jsonReader) keepRow(row jsonRow) {
	r.rows = append(r.rows, rowExtent{int32(row.line), int32(len(row.cells))})
	for _, cell := range row.cells {
		r.cells.add(cell)
	}
}

// flatten puts an object's values into a row. The key of one in an inner object is dotted.
func (r *jsonReader) flatten(row *jsonRow, prefix string, object json.RawMessage, depth int) error {
	var values map[string]json.RawMessage
	if json.Unmarshal(object, &values) != nil || depth > maxJSONDepth {
		return errors.New("an item is no object, or is nested too deep")
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		value := values[key]
		if value[0] == '{' {
			if err := r.flatten(row, prefix+key+".", value, depth+1); err != nil {
				return err
			}
			continue
		}
		place, known := r.placeOf[prefix+key]
		if !known {
			place = len(r.header)
			r.placeOf[prefix+key] = place
			r.header = append(r.header, prefix+key)
		}
		if place >= maxJSONKeys {
			return fmt.Errorf("it has over %d different keys", maxJSONKeys)
		}
		row.cells = append(row.cells, make([]string, max(0, place+1-len(row.cells)))...)
		row.cells[place] = jsonCell(value)
	}
	return nil
}

// jsonCell returns a string without its quotes, null as nothing, and any other value as it is written.
func jsonCell(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) == nil {
		return text
	}
	return string(value)
}
