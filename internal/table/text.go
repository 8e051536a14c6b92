// Package table reads text files and tables as people and spreadsheets save
// them. What a file marks or proves about itself is detected; what it leaves
// ambiguous is an error that names the option that settles it.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/agnivade/levenshtein"
	"github.com/faultsim/faultsim/internal/budget"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// An Error is a fault in a user's file.
type Error struct {
	File    string
	Line    int    // from 1; 0 if no one line is to blame
	Key     string // the key or column, if any
	Message string // what is wrong, and how to mend it
}

func (e *Error) Error() string {
	place := e.File
	if e.Line > 0 {
		place += fmt.Sprintf(":%d", e.Line)
	}
	if e.Key != "" {
		place += ": " + e.Key
	}
	return place + ": " + e.Message
}

// Decode returns a file's text in UTF-8, with "\n" ending each line. Bytes that
// are neither UTF-8 nor UTF-16 are read as Windows-1252: keys and numbers are the
// same in every legacy code page, so a wrong guess can only garble a name.
func Decode(data []byte) (string, error) {
	text, err := view(data)
	return strings.Clone(text), err
}

// view is like Decode, but copies nothing that needs no change. Its text is good only while data stays as it is.
func view(data []byte) (string, error) {
	var from encoding.Encoding
	switch head := string(data[:min(4, len(data))]); {
	case head == "PK\x03\x04" || head == "\xd0\xcf\x11\xe0":
		return "", errors.New("this is a spreadsheet or an archive; export the sheet as CSV (in Excel, Save As, CSV UTF-8), or unpack it")
	case head == "\xff\xfe\x00\x00" || head == "\x00\x00\xfe\xff":
		from = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(head, "\xff\xfe") || strings.HasPrefix(head, "\xfe\xff") || len(head) > 1 && head[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(head) > 1 && head[0] == 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case !utf8.Valid(data):
		err := checkRecoding(data)
		if err != nil {
			return "", err
		}
		data = repair(data)
	}
	if from != nil {
		err := checkRecoding(data)
		if err != nil {
			return "", err
		}
		data, err = from.NewDecoder().Bytes(data)
		if err != nil {
			return "", fmt.Errorf("the encoding is damaged (%w); save it as UTF-8", err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("this is not a text file; save it as UTF-8 text")
	}
	text := strings.TrimRight(strings.TrimLeft(unsafe.String(unsafe.SliceData(data), len(data)), "\ufeff"), "\x1a")
	if !strings.Contains(text, "\r") {
		return text, nil
	}
	err := checkRecoding(data)
	if err != nil {
		return "", err
	}
	var unix strings.Builder
	unix.Grow(len(text))
	_, _ = lineEnds.WriteString(&unix, text) // a Builder does not fail
	return unix.String(), nil
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

func checkRecoding(data []byte) error {
	return budget.Check("converting the text to UTF-8 with Unix line ends", int64(len(data)))
}

func repair(data []byte) []byte {
	const accentsOneIn = 16 // letters, each of which grows
	repaired := make([]byte, 0, len(data)+len(data)/accentsOneIn)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		repaired, data = utf8.AppendRune(repaired, r), data[size:]
	}
	return repaired
}

// Guessed reports that Decode has to guess at a code page.
func Guessed(data []byte) bool { return !utf8.Valid(data) && bytes.IndexByte(data, 0) < 0 }

// Nearest returns the candidate that is most like word, and the number of edits between them.
func Nearest(word string, candidates []string) (nearest string, edits int) {
	const longest = 200 // the cost is quadratic
	word, edits = strings.ToLower(word[:min(len(word), longest)]), 2*longest
	for _, c := range candidates {
		if d := levenshtein.ComputeDistance(word, strings.ToLower(c[:min(len(c), longest)])); d < edits {
			nearest, edits = c, d
		}
	}
	return nearest, edits
}

// Quote quotes a user's text for a message, cutting it short if it is long.
func Quote(text string) string {
	const longest = 60
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return fmt.Sprintf("%q", text)
}
