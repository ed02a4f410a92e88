package fzn

import (
	"hash/maphash"
	"slices"
)

const (
	introducedPrefix = "X_INTRODUCED_"
	notIntroduced    = -1
)

// introducedSerial reads a name such as X_INTRODUCED_12_ off the start of text.
// If there is none, it returns notIntroduced and 0.
func introducedSerial(text []byte) (serial int64, length int) {
	const first, maxDigits = len(introducedPrefix), 9
	if len(text) < first+2 || string(text[:first]) != introducedPrefix {
		return notIntroduced, 0
	}
	i := first
	for ; i < len(text)-1 && text[i]-'0' < 10; i++ {
		serial = serial*10 + int64(text[i]-'0')
	}
	if text[i] != '_' || i == first || i > first+maxDigits || text[first] == '0' && i > first+1 {
		return notIntroduced, 0
	}
	return serial, i + 1
}

// name is an identifier, with its serial number if MiniZinc introduced it.
type name struct {
	text   []byte
	serial int64
}

func nameOf(text []byte) name {
	if serial, length := introducedSerial(text); length == len(text) {
		return name{text, serial}
	}
	return name{text, notIntroduced}
}

// symbols gives each declared name its value. Nearly all names in a compiled file
// are introduced ones, whose serial numbers index a table, so that they are never
// hashed or stored. The others lie in a hash table that is free of pointers.
type symbols struct {
	bySerial []*[pageSize]value
	pages    int
	count    int

	seed    maphash.Seed
	slots   []slot // open addressing, at most half full
	entries []entry
	texts   []byte
}

const pageSize = 1 << 10

type slot struct {
	hash  uint32
	entry uint32 // counted from 1
}

type entry struct {
	value      value
	start, end uint32 // in texts
}

func newSymbols() symbols { return symbols{seed: maphash.MakeSeed(), slots: make([]slot, 64)} }

// lookup returns the value of n, whose kind is undefined if there is none.
func (s *symbols) lookup(n name) value {
	if page := uint64(n.serial) / pageSize; page < uint64(len(s.bySerial)) && s.bySerial[page] != nil {
		if v := s.bySerial[page][uint64(n.serial)%pageSize]; v.kind != undefined {
			return v
		}
	}
	if found := s.find(n.text); found.entry != 0 {
		return s.entries[found.entry-1].value
	}
	return value{}
}

// find returns the slot of text, or else the free one that it would take.
func (s *symbols) find(text []byte) *slot {
	hash, mask := uint32(maphash.Bytes(s.seed, text)), uint32(len(s.slots)-1)
	for i := hash & mask; ; i = (i + 1) & mask {
		found := &s.slots[i]
		if found.entry == 0 {
			found.hash = hash
			return found
		}
		if found.hash == hash && string(s.text(s.entries[found.entry-1])) == string(text) {
			return found
		}
	}
}

func (s *symbols) text(e entry) []byte { return s.texts[e.start:e.end] }

// define gives a value to a name that has none.
func (s *symbols) define(n name, v value) {
	s.count++
	if page := s.pageFor(n.serial); page != nil {
		page[n.serial%pageSize] = v
		return
	}
	start := len(s.texts)
	s.texts = append(s.texts, n.text...)
	s.entries = append(s.entries, entry{v, uint32(start), uint32(len(s.texts))})
	s.find(n.text).entry = uint32(len(s.entries))
	if 2*len(s.entries) > len(s.slots) {
		s.rehash()
	}
}

// pageFor returns nil if the serial numbers are too sparse for a table to pay.
func (s *symbols) pageFor(serial int64) *[pageSize]value {
	const freePages, sparsest = 64, 16
	if serial == notIntroduced {
		return nil
	}
	page := int(serial / pageSize)
	if page >= len(s.bySerial) {
		s.bySerial = append(s.bySerial, make([]*[pageSize]value, page+1-len(s.bySerial))...)
	}
	if s.bySerial[page] == nil && s.pages < freePages+sparsest*s.count/pageSize {
		s.bySerial[page] = new([pageSize]value)
		s.pages++
	}
	return s.bySerial[page]
}

func (s *symbols) rehash() {
	old := s.slots
	s.slots = make([]slot, 2*len(old))
	s.entries = slices.Grow(s.entries, len(s.entries)) // in fewer steps than append takes
	mask := uint32(len(s.slots) - 1)
	for _, moved := range old {
		if moved.entry != 0 {
			i := moved.hash & mask
			for s.slots[i].entry != 0 {
				i = (i + 1) & mask
			}
			s.slots[i] = moved
		}
	}
}

// someNames returns names to suggest for a misspelt one: few enough to be quick.
func (s *symbols) someNames() []string {
	names := make([]string, min(len(s.entries), 10_000))
	for i := range names {
		names[i] = string(s.text(s.entries[i]))
	}
	return names
}
