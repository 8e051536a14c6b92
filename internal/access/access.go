// Package access keeps a file that repeats the content of others no more open than they are.
// It goes by permission bits, and so has no effect on Windows, where a file takes its folder's rights.
package access

import (
	"fmt"
	"io/fs"
	"os"
	"slices"
)

const (
	ownerBits   fs.FileMode = 0o700
	othersBits  fs.FileMode = 0o007
	readBits    fs.FileMode = 0o444
	executeBits fs.FileMode = 0o111
	groupShift              = 3

	unknownGroup = -1
)

// A Limit is who may read and write some sources. The zero Limit has no sources, and allows everything.
type Limit struct{ sources []source }

type source struct {
	mode  fs.FileMode
	group int64
}

// Of returns the limit that a file sets. One that cannot be examined is taken as private.
func Of(path string) Limit {
	info, err := os.Stat(path)
	if err != nil {
		return Limit{[]source{{ownerBits, unknownGroup}}}
	}
	return Limit{[]source{{info.Mode().Perm(), groupOf(info)}}}
}

// And returns the limit that allows only what both do.
func (l Limit) And(other Limit) Limit { return Limit{slices.Concat(l.sources, other.sources)} }

// allows returns the permissions that a file may have. Its group's count only where that group is the source's too.
func (s source) allows(sameGroup bool) fs.FileMode {
	mode := s.mode
	if !sameGroup {
		everyone := mode & (mode >> groupShift) & othersBits
		mode = everyone<<groupShift | everyone
	}
	const readToExecute = 2 // who may read the sources may enter a folder of their copies
	return ownerBits | mode&^executeBits | (mode&readBits)>>readToExecute
}

// Clip returns the permissions, of those in mode, that a file may have.
func (l Limit) Clip(mode fs.FileMode, file fs.FileInfo) fs.FileMode {
	group := groupOf(file)
	for _, s := range l.sources {
		mode &= s.allows(s.group == group)
	}
	return mode
}

// Create makes a file that is within the limit, and the umask, before it holds anything. It fails if the file exists.
func (l Limit) Create(path string, mode fs.FileMode) (*os.File, error) {
	const flags = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	for _, s := range l.sources {
		mode &= s.allows(true)
	}
	f, err := os.OpenFile(path, flags, mode)
	if err != nil {
		return nil, err
	}
	info, err := f.Stat()
	if err == nil && !l.Exceeded(info) {
		return f, nil
	}
	// It fell to another group. Whoever has opened it meanwhile would keep it through a chmod.
	_ = f.Close()
	_ = os.Remove(path)
	if err != nil {
		return nil, err
	}
	return os.OpenFile(path, flags, l.Clip(mode, info))
}

// Exceeded reports whether a file is more open than the limit.
func (l Limit) Exceeded(file fs.FileInfo) bool {
	return l.excess(file) != 0
}

func (l Limit) excess(file fs.FileInfo) fs.FileMode {
	if !hasPermissions {
		return 0
	}
	mode := file.Mode().Perm()
	return mode &^ l.Clip(mode, file)
}

// Narrow brings a file or folder within the limit. It fails if that leaves it readable by too many.
func (l Limit) Narrow(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	stored := info.Mode().IsRegular() || info.IsDir()
	if !stored || !l.Exceeded(info) {
		return nil
	}
	excess := l.excess(info)
	leaks := excess&readBits != 0
	if info.IsDir() && !leaks { // those who may read a folder's files may go on adding their own
		return nil
	}
	if err := os.Chmod(path, info.Mode()&^excess); err != nil && leaks {
		return fmt.Errorf("cannot make %s as private as the inputs: %w", path, err)
	}
	return nil
}
