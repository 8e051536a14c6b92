//go:build !unix

package access

import "io/fs"

const hasPermissions = false

func groupOf(fs.FileInfo) int64 { return unknownGroup }
