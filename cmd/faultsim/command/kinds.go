package command

import (
	"io"
	"os"
	"regexp"
)

// A fileKind is something that the commands write. Only a file of the same kind may be replaced by it.
type fileKind struct {
	name string
	// opening matches how every release has begun such a file. It is nil for a kind that users edit, which is theirs once written.
	opening *regexp.Regexp
}

var (
	htmlFile = fileKind{"a report", regexp.MustCompile(
		`\A<!doctype html>\s+<html lang="en">\s+<head>\s+(<meta [^>]*>\s+)*<meta name="generator" content="faultsim,`)}
	summaryFile = fileKind{"a summary", regexp.MustCompile(
		`\A(.+\n)*.*:\s(solvers\salone|(PARTIAL,\s)?[\d,]+\sreplications?,\sseed\s\d+)(,\stimes\sin\s.+)?\n\n`)}
	csvFile = fileKind{"a table of results", regexp.MustCompile(
		`\Afaultsim,scenario,(.*,)?policy,measure,.*,verdict,notes(,unit)?\n`)}
	samplesFile = fileKind{"a table of samples", regexp.MustCompile(
		`\A(.*,)?replication,policy,play,weight[,\n]`)}
	jsonFile = fileKind{"a result", regexp.MustCompile(
		`\A\{\n  "faultsim": \d+,\n  "scenario": `)}
	scenarioFile = fileKind{name: "a scenario"}
	// An earlier scenario may still name its table, so that is never replaced either.
	drawsFile = fileKind{name: "a table of draws"}
)

// recognizes reports whether faultsim wrote a regular file, as this kind.
func (k fileKind) recognizes(path string) bool {
	const longestOpening = 64 << 10
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	opening, err := io.ReadAll(io.LimitReader(f, longestOpening))
	return err == nil && k.opening != nil && k.opening.Match(opening)
}
