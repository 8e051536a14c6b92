// Package charset turns the bytes of a user's file into text.
package charset

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/faultsim/faultsim/internal/budget"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	byteOrderMark = "\ufeff"
	dosEndOfFile  = "\x1a"
	zipSignature  = "PK\x03\x04" // also that of .xlsx and .ods
	xlsSignature  = "\xd0\xcf\x11\xe0"
)

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode returns a file's text in UTF-8, with "\n" ending each line. Bytes that are neither UTF-8
// nor marked as UTF-16 are read as Windows-1252: keys and numbers are the same in every legacy
// code page, so a wrong guess can only garble a name.
func Decode(data []byte) (string, error) {
	text, err := View(data)
	return strings.Clone(text), err
}

// View is like Decode, but copies nothing that needs no change. Its text is good only while data stays as it is.
func View(data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte(zipSignature)) || bytes.HasPrefix(data, []byte(xlsSignature)) {
		return "", errors.New("this is a spreadsheet or an archive; export the sheet as CSV (in Excel, Save As, CSV UTF-8), or unpack it")
	}
	data, err := toUTF8(bytes.TrimPrefix(data, []byte(byteOrderMark)))
	if err != nil {
		return "", err
	}
	text := unsafe.String(unsafe.SliceData(data), len(data))
	if strings.Contains(text, "\x00") {
		return "", errors.New("this is not a text file, or its encoding is not marked; save it as UTF-8 text")
	}
	text = strings.TrimLeft(text, byteOrderMark)
	return withUnixLineEnds(strings.TrimRight(text, dosEndOfFile))
}

func toUTF8(data []byte) ([]byte, error) {
	if utf8.Valid(data) {
		return data, nil
	}
	const copies = 3 // the decoder's buffer, and one twice as long if that fills
	if err := budget.Check("converting the text to UTF-8", copies*int64(len(data))); err != nil {
		return nil, err
	}
	data, _, err := transform.Bytes(unicode.BOMOverride(charmap.Windows1252.NewDecoder()), data)
	if err != nil {
		return nil, fmt.Errorf("the encoding is damaged (%w); save it as UTF-8", err)
	}
	return data, nil
}

func withUnixLineEnds(text string) (string, error) {
	if !strings.Contains(text, "\r") {
		return text, nil
	}
	if err := budget.Check("converting the line ends", int64(len(text))); err != nil {
		return "", err
	}
	var unix strings.Builder
	unix.Grow(len(text))
	_, _ = lineEnds.WriteString(&unix, text) // a Builder does not fail
	return unix.String(), nil
}

// Guessed reports that Decode has to guess at a code page.
func Guessed(data []byte) bool { return !utf8.Valid(data) && bytes.IndexByte(data, 0) < 0 }
