package rundir

import (
	"errors"
	"syscall"
	"time"

	"github.com/rogpeppe/go-internal/robustio"
)

// reread tries again where NFS says that the file was replaced during the read. Opening it anew finds the new one.
func reread(path string, read func(path string) ([]byte, error)) (data []byte, err error) {
	const tries, pause = 10, 10 * time.Millisecond
	for try := range tries {
		time.Sleep(time.Duration(try) * pause)
		data, err = read(path)
		if !errors.Is(err, syscall.ESTALE) {
			break
		}
	}
	return data, err
}

// readWhole waits a while on Windows, where a file cannot be read as it is replaced.
var readWhole = robustio.ReadFile
