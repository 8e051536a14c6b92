package format

import (
	"encoding/json"
	"regexp"
	"strconv"
)

// An escaped backslash is matched too, so that it is not taken to begin an escape.
var jsonEscape = regexp.MustCompile(`\\(?:[\\/]|u[dD][89abAB]..\\u[dD][c-fC-F]..)`)

// respellJSON rewrites the two escapes that JSON has and the YAML library refuses:
// \/ and surrogate pairs. Lines stay where they are, and other text is left alone.
func respellJSON(text string) string {
	if !json.Valid([]byte(text)) {
		return text
	}
	return jsonEscape.ReplaceAllStringFunc(text, func(escape string) string {
		var character string
		_ = json.Unmarshal([]byte(`"`+escape+`"`), &character) // it is part of valid JSON
		quoted := strconv.QuoteToASCII(character)
		return quoted[1 : len(quoted)-1]
	})
}
