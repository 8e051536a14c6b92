//go:build unix

package access

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestAFileIsWithinTheLimitFromItsCreation(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o002))
	folder, err := os.Stat(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	ours := groupOf(folder)
	for _, c := range []struct {
		sources []source
		want    fs.FileMode
	}{
		{nil, 0o664},
		{[]source{{0o666, ours}}, 0o664},
		{[]source{{0o444, ours}}, 0o644},
		{[]source{{0o640, ours}}, 0o640},
		{[]source{{0o640, ours + 1}}, 0o600},
		{[]source{{0o664, ours + 1}}, 0o644},
		{[]source{{0o644, ours}, {0o600, ours}}, 0o600},
	} {
		f, err := Limit{c.sources}.Create(filepath.Join(t.TempDir(), "draft"), 0o666)
		if err != nil {
			t.Fatal(err)
		}
		if info, err := f.Stat(); err != nil || info.Mode() != c.want {
			t.Errorf("from %v: got %v, %v, want %v", c.sources, info.Mode(), err, c.want)
		}
		_ = f.Close()
	}
}
