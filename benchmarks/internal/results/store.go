package results

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// syncInterval bounds what a power cut can lose. A kill loses nothing, since
// each run is written at once, and syncing each would cost more than a short run.
const syncInterval = time.Second

// Store appends to a results file, and remembers which runs it holds.
type Store struct {
	file   *os.File
	spare  string // takes a run that the file cannot, or ""
	runs   map[string]*Run
	torn   bool // the file ends within a line
	synced time.Time
}

// Open opens or creates a results file, which no other process may then write.
// A run that cannot be written to it goes to the file spare, best on another
// disk, from which the next Open takes it back. spare may be "".
func Open(path, spare string) (*Store, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, err
	}
	s := &Store{file: file, runs: map[string]*Run{}, synced: time.Now()}
	if err := s.load(); err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if err := s.takeBack(spare); err != nil {
		file.Close()
		return nil, err
	}
	s.spare = spare
	return s, nil
}

func (s *Store) load() error {
	if !tryLock(s.file) {
		return errors.New("another campaign is writing this file: wait for it, or choose another file")
	}
	info, err := s.file.Stat()
	if err != nil || info.Size() == 0 {
		return err
	}
	first, last := make([]byte, min(2, info.Size())), make([]byte, 1)
	if _, err := s.file.ReadAt(first, 0); err != nil {
		return err
	}
	if _, err := s.file.ReadAt(last, info.Size()-1); err != nil {
		return err
	}
	if first[0] == 0x1f || first[0] >= 0xfe || bytes.Count(first, []byte{0}) == 1 {
		return errors.New("cannot append to gzip or UTF-16: unpack the file, or save it as UTF-8")
	}
	s.torn = last[0] != '\n'
	_, err = Read(io.NewSectionReader(s.file, 0, info.Size()), func(run *Run) { s.runs[run.Key] = run.Slim() })
	return err
}

func (s *Store) takeBack(spare string) error {
	if spare == "" {
		return nil
	}
	var rescued []*Run
	_, err := ReadFile(spare, func(run *Run) { rescued = append(rescued, run) })
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, run := range rescued {
		if err == nil && s.Lacks(run) {
			err = s.Append(run)
		}
	}
	if err != nil {
		return err
	}
	return os.Remove(spare)
}

// Get returns the slim form of the latest run with this key, or nil.
func (s *Store) Get(key string) *Run { return s.runs[key] }

// Lacks reports whether the run is news: the file holds neither it nor a later one of its key.
func (s *Store) Lacks(run *Run) bool {
	held := s.runs[run.Key]
	return held == nil || held.Started.Before(run.Started)
}

// Append writes one run.
func (s *Store) Append(run *Run) error {
	run.Version = run.version()
	text, err := json.Marshal(run)
	if err != nil {
		return err
	}
	if s.torn {
		text = append([]byte{'\n'}, text...)
	}
	_, err = s.file.Write(append(text, '\n'))
	if s.torn = err != nil; s.torn {
		return s.rescue(run, err)
	}
	s.runs[run.Key] = run.Slim()
	if time.Since(s.synced) < syncInterval {
		return nil
	}
	s.synced = time.Now()
	return s.file.Sync()
}

func (s *Store) rescue(run *Run, cause error) error {
	if s.spare != "" {
		if spare, err := Open(s.spare, ""); err == nil {
			if errors.Join(spare.Append(run), spare.Close()) == nil {
				return fmt.Errorf("%w; the run is kept in %s, and the same command resumes once there is room", cause, s.spare)
			}
		}
	}
	return fmt.Errorf("%w; the same command resumes from this run once there is room", cause)
}

// Close syncs the file and gives it up.
func (s *Store) Close() error { return errors.Join(s.file.Sync(), s.file.Close()) }
