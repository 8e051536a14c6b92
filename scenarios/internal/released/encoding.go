package released

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Text returns the scenario's text in a form that today's parser reads as the release did.
func (r Release) Text(text []byte) []byte {
	switch r {
	case today:
		return text
	case first:
		return mendText(toUTF8(text))
	}
	return toUTF8(text)
}

// Files returns the scenario's files in a form that today's readers take as the release did. Tables are left to [Release.Read].
func (r Release) Files(files map[string][]byte) map[string][]byte {
	if r == today {
		return files
	}
	mended := map[string][]byte{}
	for name, data := range files {
		mended[name] = toUTF8(data)
		if r == first {
			mended[name] = mendPRISM(name, mended[name])
		}
		if strings.HasSuffix(name, ".tra") { // the releases read rates even where every row sums to 1
			mended[name] = slices.Concat(mended[name], []byte("\n# Transitions (CTMC)\n"))
		}
	}
	return mended
}

// toUTF8 guesses at an encoding as the releases did. They also took UTF-32, UTF-16 without a mark, and mixed encodings.
func toUTF8(data []byte) []byte {
	var from encoding.Encoding
	switch head := string(data[:min(4, len(data))]); {
	case head == "\xff\xfe\x00\x00" || head == "\x00\x00\xfe\xff":
		from = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(head, "\xff\xfe") || strings.HasPrefix(head, "\xfe\xff") || len(head) > 1 && head[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(head) > 1 && head[0] == 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data):
		return data
	default:
		return withWindows1252(data)
	}
	decoded, _ := from.NewDecoder().Bytes(data) // the release has decoded it once
	return decoded
}

// withWindows1252 decodes just those bytes that are not UTF-8.
func withWindows1252(data []byte) (decoded []byte) {
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		decoded = utf8.AppendRune(decoded, r)
		data = data[size:]
	}
	return decoded
}
