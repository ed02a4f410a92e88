package results

import (
	"bufio"
	"bytes"

	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"slices"
	"sync"

	fastjson "github.com/segmentio/encoding/json"

	"example.com/portfolio/internal/textfile"
)

const (
	maxLineSize = 1 << 30
	batchSize   = 1 << 20 // bytes that are decoded in parallel before they are handed over
	// The fast decoder takes a quarter of the time, but sets no limit to nesting: only the line's length does.
	maxFastSize = 64 << 10
	linePrefix  = `{"version":`
)

// ReadFile calls visit for each run of a results file, in order. It returns the
// numbers of the lines that a kill or a full disk cut short, which it skips.
func ReadFile(path string, visit func(*Run)) (torn []int, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if torn, err = Read(file, visit); err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return torn, err
}

// line is one line on its way through decoding.
type line struct {
	number int
	text   []byte
	run    *Run // nil if it is torn
	err    error
}

// Read is ReadFile for any reader.
func Read(r io.Reader, visit func(*Run)) (torn []int, err error) {
	clean, err := textfile.NewReader(r, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	scanner := bufio.NewScanner(clean)
	scanner.Buffer(make([]byte, 64<<10), maxLineSize)
	for number, more := 0, true; more; {
		var batch []line
		for size := 0; size < batchSize; {
			if more = scanner.Scan(); !more {
				break
			}
			number++
			// A file system that loses power may leave zero bytes in place of the last writes.
			if text := bytes.Trim(scanner.Bytes(), " \t\x00"); len(text) > 0 {
				batch = append(batch, line{number: number, text: bytes.Clone(text)})
				size += len(text)
			}
		}
		decodeAll(batch)
		for _, l := range batch {
			switch {
			case l.err != nil:
				return torn, fmt.Errorf("line %d: %w", l.number, l.err)
			case l.run == nil:
				torn = append(torn, l.number)
			default:
				visit(l.run)
			}
		}
	}
	return torn, scanner.Err()
}

func decodeAll(batch []line) {
	var group sync.WaitGroup
	for part := range slices.Chunk(batch, len(batch)/runtime.GOMAXPROCS(0)+1) {
		group.Go(func() {
			for i := range part {
				part[i].run, part[i].err = decode(part[i].text)
			}
		})
	}
	group.Wait()
}

var errNotResults = errors.New(`this is not a run that "portfolio bench" wrote`)

// decode returns nil for the beginning of a record whose end was never written.
func decode(text []byte) (*Run, error) {
	unmarshal := fastjson.Unmarshal
	if len(text) > maxFastSize {
		unmarshal = json.Unmarshal
	}
	run := &Run{Seconds: math.NaN()}
	err := unmarshal(text, run)
	malformed := err != nil && !json.Valid(text)
	switch {
	case malformed && (bytes.HasPrefix(text, []byte(linePrefix)) || bytes.HasPrefix([]byte(linePrefix), text)):
		return nil, nil
	case malformed || run.Version < 1:
		return nil, errNotResults
	case run.Version > Version:
		return nil, fmt.Errorf("the run has format version %d, and this program reads up to %d: use a newer portfolio", run.Version, Version)
	case err != nil:
		return nil, err
	}
	return run, run.validate()
}

// maxSeconds keeps sums and logarithms of times finite.
const maxSeconds = 1e10

func (r *Run) validate() error {
	switch {
	case r.Key == "" || r.Instance.Name == "" || r.Config.Name == "":
		return errors.New("the run lacks its key, its instance or its configuration")
	case !slices.Contains(Statuses(), r.Status):
		return fmt.Errorf("unknown status %q", r.Status)
	case math.IsNaN(r.Seconds):
		return errors.New("the run lacks its seconds")
	case r.Seconds < 0 || r.Seconds > maxSeconds:
		return fmt.Errorf("the run cannot have taken %v seconds", r.Seconds)
	case r.Config.TimeLimit <= 0 || r.Config.TimeLimit > maxSeconds:
		return fmt.Errorf("the time limit cannot be %v seconds", r.Config.TimeLimit)
	}
	return nil
}
