package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
)

var codeBlock = regexp.MustCompile("(?s)```(\\w+) ?([\\w./-]*)\n(.*?)```")

// In the manual, a block with a file name is saved under it, or for Go must be
// part of that file. In a console block each command is run, and must print the
// lines below it; "..." stands for any.
func TestTheManualsExamplesRun(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the examples need a POSIX shell")
	}
	pages, _ := filepath.Glob(root + "/docs/*.md")
	commands := 0
	for _, page := range append(pages, root+"/README.md") {
		folder := t.TempDir()
		for _, block := range codeBlock.FindAllStringSubmatch(readFile(t, page), -1) {
			switch language, file, text := block[1], block[2], block[3]; {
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
					commands++
					runExample(t, page, folder, example)
				}
			}
		}
	}
	if commands < 10 {
		t.Errorf("only %d commands were found", commands)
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

func TestTheReferenceNamesEveryKey(t *testing.T) {
	reference := readFile(t, root+"/docs/scenarios.md")
	for _, key := range scenarios.Keys() {
		if name := key.Path[strings.LastIndex(key.Path, ".")+1:]; !regexp.MustCompile("[`{ .]" + name + "[`:]").MatchString(reference) {
			t.Errorf("%s is missing", key.Path)
		}
	}
}
