package rundir

import (
	"io/fs"
	"os"
	"syscall"
	"testing"
)

func TestAStaleShardIsReadAgain(t *testing.T) {
	d := finished(t, 1)
	original := readWhole
	defer func() { readWhole = original }()
	reads := 0
	readWhole = func(path string) ([]byte, error) {
		reads++
		if reads <= 2 {
			return nil, &fs.PathError{Op: "read", Path: path, Err: syscall.ESTALE}
		}
		return os.ReadFile(path)
	}
	if survey := must(d.Survey()); survey.Problems != nil || survey.Share() != 1 || reads != 3 {
		t.Errorf("after %d reads, %g is done, with %v", reads, survey.Share(), survey.Problems)
	}
}
