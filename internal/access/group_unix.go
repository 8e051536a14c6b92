//go:build unix

package access

import (
	"io/fs"
	"syscall"
)

const hasPermissions = true

func groupOf(file fs.FileInfo) int64 { return int64(file.Sys().(*syscall.Stat_t).Gid) }
