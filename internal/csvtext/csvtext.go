// Package csvtext keeps users' text as text in CSV files.
package csvtext

import "strings"

// Inert keeps a spreadsheet from taking text for a formula.
func Inert(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0])) {
		return "'" + text
	}
	return text
}
