// Package spool keeps records of integers in a temporary file, and reads them back in either
// direction. It is what keeps the memory of a proof from growing with its length.
package spool

import (
	"encoding/binary"
	"errors"
	"iter"
	"os"
	"slices"
)

// Place is where a record begins.
type Place int64

// File is a sequence of records, each between two copies of its length. It is first written
// and then read, by one goroutine at a time. After a failure it does nothing; see Err.
type File struct {
	file    *os.File
	pending []byte
	written Place
	err     error

	scan, lookup window
}

// window is a part of the file.
type window struct {
	start Place
	bytes []byte
}

const (
	chunk      = 1 << 18
	lengthSize = 4
)

// Create makes an empty file in dir.
func Create(dir string) (*File, error) {
	file, err := os.CreateTemp(dir, ".portfolio-spool-")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(file.Name()) // where that works on an open file, not even a kill leaves it behind
	return &File{file: file}, nil
}

// Close removes the file.
func (f *File) Close() {
	f.file.Close()
	_ = os.Remove(f.file.Name())
}

// Err returns the first failure.
func (f *File) Err() error { return f.err }

// Encode returns words as a record, in the storage of buffer.
func Encode(buffer []byte, words []int64) []byte {
	buffer = append(buffer[:0], 0, 0, 0, 0)
	for _, w := range words {
		buffer = binary.AppendVarint(buffer, w)
	}
	binary.LittleEndian.PutUint32(buffer, uint32(len(buffer)+lengthSize))
	return append(buffer, buffer[:lengthSize]...)
}

// End returns the place of the next record.
func (f *File) End() Place { return f.written + Place(len(f.pending)) }

// Append adds what Encode has made.
func (f *File) Append(record []byte) Place {
	place := f.End()
	if f.pending = append(f.pending, record...); len(f.pending) >= chunk {
		f.Flush()
	}
	return place
}

// Flush ends the writing.
func (f *File) Flush() {
	if f.err == nil {
		_, f.err = f.file.Write(f.pending)
	}
	f.written, f.pending = f.End(), f.pending[:0]
}

// Words is what is left of a record.
type Words []int64

// Next takes one word.
func (w *Words) Next() int64 {
	next := (*w)[0]
	*w = (*w)[1:]
	return next
}

// read returns the bytes from start to end. If it must move the window, it adds the given margins.
func (f *File) read(w *window, start, end, before, after Place) []byte {
	if start < w.start || end > w.start+Place(len(w.bytes)) {
		w.start = max(start-before, 0)
		size := int(min(end+after, f.written) - w.start)
		w.bytes = slices.Grow(w.bytes[:0], size)[:size]
		_, err := f.file.ReadAt(w.bytes, int64(w.start))
		f.err = errors.Join(f.err, err)
	}
	return w.bytes[start-w.start : end-w.start]
}

func (f *File) length(w *window, at, before, after Place) Place {
	return Place(binary.LittleEndian.Uint32(f.read(w, at, at+lengthSize, before, after)))
}

func (f *File) decode(dst Words, w *window, start, end, before, after Place) Words {
	if dst = dst[:0]; f.err != nil {
		return dst
	}
	for rest := f.read(w, start+lengthSize, end-lengthSize, before, after); len(rest) > 0 && f.err == nil; {
		word, size := binary.Varint(rest)
		dst, rest = append(dst, word), rest[size:]
	}
	return dst
}

// At returns one record, in the storage of dst.
func (f *File) At(dst Words, start Place) (Words, error) {
	const margin = 1 << 10
	dst = f.decode(dst, &f.lookup, start, start+f.length(&f.lookup, start, 0, margin), 0, 0)
	return dst, f.err
}

// Forward yields the records in order. Each lasts until the next.
func (f *File) Forward() iter.Seq2[Place, Words] {
	return func(yield func(Place, Words) bool) {
		var words Words
		for start := Place(0); start < f.written; {
			end := start + f.length(&f.scan, start, 0, chunk)
			if words = f.decode(words, &f.scan, start, end, 0, chunk); f.err != nil || !yield(start, words) {
				return
			}
			start = end
		}
	}
}

// Backward yields the records before end, the last first.
func (f *File) Backward(end Place) iter.Seq2[Place, Words] {
	return func(yield func(Place, Words) bool) {
		var words Words
		for end := end; end > 0; {
			start := end - f.length(&f.scan, end-lengthSize, chunk, 0)
			if words = f.decode(words, &f.scan, start, end, chunk, 0); f.err != nil || !yield(start, words) {
				return
			}
			end = start
		}
	}
}
