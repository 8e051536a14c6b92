package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var codeBlock = regexp.MustCompile("(?s)```(\\w+) ?([\\w./-]*)\n(.*?)```")

// In the manual, a block with a file name is saved under it, or for Go must be
// part of that file. In a console block each command is run, and must print the
// lines below it; "..." stands for any.
func TestTheManualsExamplesRun(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the examples need a POSIX shell")
	}
	commands := 0
	for _, page := range manualPages(t) {
		text := readFile(t, filepath.Join(root, page))
		commands += strings.Count(text, "\n$ ")
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			runPage(t, page, text)
		})
	}
	if commands < 10 {
		t.Errorf("only %d commands were found", commands)
	}
}

// manualPages returns the paths of the pages, from the repository's root.
func manualPages(t *testing.T) []string {
	pages := []string{"README.md"}
	for _, pattern := range []string{"docs/*.md", "docs/guides/*.md"} {
		found, err := fs.Glob(os.DirFS(root), pattern)
		if err != nil {
			t.Fatal(err)
		}
		pages = append(pages, found...)
	}
	return pages
}

func runPage(t *testing.T, page, markdown string) {
	folder := t.TempDir()
	for _, block := range codeBlock.FindAllStringSubmatch(markdown, -1) {
		language, file, text := block[1], block[2], block[3]
		switch {
		case language == "go" && file != "":
			if !strings.Contains(readFile(t, filepath.Join(root, file)), text) {
				t.Errorf("%s quotes %s wrongly", page, file)
			}
		case file != "":
			if err := os.WriteFile(filepath.Join(folder, file), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		case language == "console":
			for _, example := range strings.Split("\n"+text, "\n$ ")[1:] {
				runExample(t, page, folder, example)
			}
		}
	}
}

func runExample(t *testing.T, page, folder, example string) {
	line, want, _ := strings.Cut(example, "\n")
	command := exec.CommandContext(t.Context(), "sh", "-c", line)
	command.Dir = folder
	printed, err := command.CombinedOutput()
	got := string(printed)
	if err != nil && !strings.HasPrefix(want, "faultsim: ") {
		t.Errorf("%s: %s: %v\n%s", page, line, err, got)
	}
	for part := range strings.SplitSeq(want, "...") {
		var found bool
		if _, got, found = strings.Cut(got, strings.Trim(part, "\n")); !found {
			t.Errorf("%s: %s printed\n%s\nwhich lacks\n%s", page, line, printed, part)
			return
		}
	}
}
