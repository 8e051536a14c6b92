package scenarios

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/internal/measures"
)

var rewrite = flag.Bool("rewrite", false, "write the reference pages of the manual from the declarations")

func TestTheReferencePagesMatchTheDeclarations(t *testing.T) {
	const command = "go test ./scenarios -run ReferencePages -rewrite"
	for name, body := range map[string]string{"keys": keysPage(), "measures": measuresPage()} {
		path := "../docs/" + name + ".md"
		want := fmt.Sprintf("<!-- generated %s -->\n<!-- Edit the declarations, then run: %s -->\n%s<!-- end -->\n", name, command, body)
		if *rewrite {
			if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		got, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if strings.ReplaceAll(string(got), "\r\n", "\n") != want {
			t.Errorf("%s is out of date; run: %s", path, command)
		}
	}
}

func tableRow(cells ...string) string {
	escape := strings.NewReplacer("|", `\|`, "*", `\*`, "<", `\<`)
	row := "|"
	for _, cell := range cells {
		row += " " + escape.Replace(cell) + " |"
	}
	return row + "\n"
}

func tableHead(title string, columns ...string) string {
	return "\n## " + title + "\n\n" + tableRow(columns...) + strings.Repeat("|---", len(columns)) + "|\n"
}

// keysPage has a table of the top level, and one for each of its keys that has keys of its own.
func keysPage() string {
	head := func(title string) string { return tableHead(title, "key", "only for", "meaning") }
	var top, nested strings.Builder
	var parent Key
	var lastTitle string
	for _, key := range Keys() {
		meaning := key.Doc
		if key.Required {
			meaning = "Required. " + meaning
		}
		row := tableRow("`"+key.Path+"`", strings.Join(key.Only, ", "), meaning)
		title, _, isNested := strings.Cut(key.Path, ".")
		if !isNested {
			parent = key
			top.WriteString(row)
			continue
		}
		if title == parent.Path && parent.Only != nil {
			title += " (" + strings.Join(parent.Only, ", ") + ")"
		}
		if title != lastTitle {
			nested.WriteString(head(title))
			lastTitle = title
		}
		nested.WriteString(row)
	}
	return "# Keys\n\nEvery key of a [scenario](scenarios.md), as `faultsim keys` lists them. Defaults are in brackets.\n" +
		"NAME stands for an item of a list, and DISTRIBUTION for any key that takes a [distribution](#distribution).\n" +
		head("The top level") + top.String() + nested.String()
}

func measuresPage() string {
	units := map[measures.Unit]string{
		measures.Number: "number", measures.Time: "time", measures.Probability: "probability",
		measures.ShareOfTime: "share of time", measures.PowerOfTime: "power of time", measures.Rate: "rate",
	}
	better := map[measures.Direction]string{measures.Lower: "lower", measures.Higher: "higher"}
	var page strings.Builder
	page.WriteString("# Measures\n\nWhat the rows of a [result](results.md) can hold. Times and rates are in the scenario's unit.\n" +
		"The measures of a task study are for one task, and its parts add up to the completion time.\n")
	for _, study := range []measures.Study{measures.TaskStudy, measures.MissionStudy, measures.RetryStudy, measures.LifetimeStudy} {
		page.WriteString(tableHead("In a "+string(study)+" study", "measure", "unit", "`at`", "better", "meaning"))
		for _, m := range measures.Of(study) {
			meaning := m.Title
			if m.Part {
				meaning += ", a part of the time"
			}
			meaning = strings.TrimSpace(meaning + ". " + m.Doc)
			page.WriteString(tableRow("`"+m.Name+"`", units[m.Unit], m.AtTitle, better[m.Better], meaning))
		}
	}
	return page.String()
}
