package table

// blockSize is how many texts share one string. Small blocks never need to be moved as the list grows.
const blockSize = 1 << 12

// packed is a list of texts that takes 4 bytes for each beside its letters, where a string takes 16.
type packed struct {
	full []block
	// The block that is being filled.
	letters []byte
	ends    []uint32
}

type block struct {
	letters string
	ends    []uint32
}

func (p *packed) add(text string) {
	p.letters = append(p.letters, text...)
	p.ends = append(p.ends, uint32(len(p.letters)))
	if len(p.ends) == blockSize {
		p.seal()
		p.ends = make([]uint32, 0, blockSize)
	}
}

// seal closes the block that is being filled. Call it after the last add, and before at.
func (p *packed) seal() {
	p.full = append(p.full, block{string(p.letters), p.ends})
	p.letters = p.letters[:0]
	p.ends = nil
}

func (p *packed) at(index int) string {
	b := &p.full[index/blockSize]
	place := index % blockSize
	if place == 0 {
		return b.letters[:b.ends[0]]
	}
	return b.letters[b.ends[place-1]:b.ends[place]]
}
