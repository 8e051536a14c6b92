package study

import (
	"path"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/readable"
)

// RecordedSizes tells how many modules a log watched where it does not say. It goes by the scenario's
// file alone, since a count that is set or swept is the size of the job, and no fact about the record.
type RecordedSizes []recordedSize

type recordedSize struct {
	module  string
	record  recordID
	watched int // 0 if the file gives no whole number
}

// A recordID tells which hardware a log is about. The zero value stands for no log.
type recordID struct{ file, where string }

// ReadRecordedSizes takes the tree of a file, unchecked and before any setting.
func ReadRecordedSizes(root *format.Node) (sizes RecordedSizes) {
	parser := &format.Parser{Unit: readable.Seconds(root.Get("unit").TextOr(""))}
	scope, err := parser.Scope(root.Get("parameters"))
	if err != nil { // a setting may yet mend them, and plain counts need none
		scope = &format.Scope{}
	}
	for _, module := range root.Get("modules").List() {
		size := module.Get("log", "modules")
		if size == nil {
			size = module.Get("count")
		}
		sizes = append(sizes, recordedSize{module: moduleName(module), record: recordOf(module), watched: countIn(scope, size)})
	}
	return sizes
}

func moduleName(module *format.Node) string {
	return module.Get("name").TextOr(string(kindOf(module)))
}

func recordOf(module *format.Node) (id recordID) {
	log := module.Get("log")
	if log == nil {
		return id
	}
	id.file = path.Clean(log.Get("file").TextOr(log.Text))
	if where := log.Get("where"); where != nil {
		id.where = where.String()
	}
	return id
}

// countIn returns 0 for anything but a whole number.
func countIn(scope *format.Scope, n *format.Node) int {
	if n == nil {
		return 0
	}
	checked, err := n.CheckIn(scope, keys.Whole(1, keys.MaxCopies), "")
	if err != nil {
		return 0
	}
	return int(checked.Or(0))
}

// Watched returns how many modules were watched for the log of a checked module, or 0 for those that the log names.
// It reports false if the module has a count, and nothing tells whether the record was of that size.
func (s RecordedSizes) Watched(module *format.Node) (watched int, known bool) {
	if given := module.Get("log", "modules"); given != nil {
		return int(given.Or(0)), true
	}
	name := moduleName(module)
	record := recordOf(module)
	count := int(module.Get("count").Or(0))
	var ofRecord []int
	var countIsTheFiles bool
	for _, size := range s {
		sameModule := strings.EqualFold(size.module, name)
		switch {
		case sameModule && size.record == record:
			return size.watched, size.watched > 0 || count == 0
		case sameModule:
			countIsTheFiles = size.watched == count
		case size.record == record:
			ofRecord = append(ofRecord, size.watched)
		}
	}
	if agreed := slices.Compact(ofRecord); len(agreed) == 1 && agreed[0] > 0 {
		return agreed[0], true
	}
	return count, countIsTheFiles || count == 0
}

// Logged returns the sizes of the modules that have a log.
func (s RecordedSizes) Logged() (watched []int) {
	for _, size := range s {
		if size.record != (recordID{}) {
			watched = append(watched, size.watched)
		}
	}
	return watched
}
