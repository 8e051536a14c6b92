package places

import (
	"fmt"
	"strings"
	"testing"
)

type diary []string

func (d *diary) Vacate(group, member int) { *d = append(*d, fmt.Sprintf("-%d.%d", group, member)) }
func (d *diary) Fill(group, member int)   { *d = append(*d, fmt.Sprintf("+%d.%d", group, member)) }

func TestTheLongestEmptyIsFilledFirstAndADomainGoesWithItsLastPlace(t *testing.T) {
	var told diary
	p := New(Layout{Count: 4, DomainSize: 2, DomainGroup: 1}, &told)
	p.Vacate(3)
	p.Vacate(0)
	p.Vacate(2)
	p.Fill()
	p.Fill()
	if got, want := strings.Join(told, " "), "-0.3 -0.0 -0.2 -1.1 +0.3 +1.1 +0.0"; got != want {
		t.Errorf("the hardware was told %q, want %q", got, want)
	}
	if p.Filled() != 3 || !p.IsEmpty(2) || p.IsEmpty(3) {
		t.Errorf("%d are filled, want all but place 2", p.Filled())
	}
}
