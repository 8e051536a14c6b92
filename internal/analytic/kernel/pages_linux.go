package kernel

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// hugePage is the size in bytes of a huge page on most processors.
const hugePage = 2 << 20

// preferHugePages asks for them wherever a whole one fits in x. A pass reads from
// many distant places at once, and with small pages it waits on translating addresses.
func preferHugePages(x []float64) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), 8*len(x))
	address := uintptr(unsafe.Pointer(unsafe.SliceData(x)))
	first := int(-address % hugePage)
	pages := (len(bytes) - first) / hugePage
	if pages > 0 {
		// This is only advice, so a refusal costs nothing but time.
		_ = unix.Madvise(bytes[first:first+pages*hugePage], unix.MADV_HUGEPAGE)
	}
}
