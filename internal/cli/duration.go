package cli

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// timeUnit returns 0 for a word that is none.
func timeUnit(word string) time.Duration {
	switch word {
	case "us", "µs":
		return time.Microsecond
	case "ms":
		return time.Millisecond
	case "s", "sec", "secs", "second", "seconds":
		return time.Second
	case "m", "min", "mins", "minute", "minutes":
		return time.Minute
	case "h", "hour", "hours":
		return time.Hour
	case "d", "day", "days":
		return 24 * time.Hour
	}
	return 0
}

// ParseDuration reads a time such as 10s, 2m, 1.5h or 1h30m. A bare number counts the
// given unit. One too long to hold becomes the longest.
func ParseDuration(text string, bare time.Duration) (time.Duration, error) {
	total, err := strconv.ParseFloat(text, 64)
	if total *= float64(bare); err != nil {
		timePart := regexp.MustCompile(`^\s*(\d+\.?\d*|\.\d+)\s*([a-zµ]+)\s*`)
		for rest := strings.ToLower(text); rest != ""; {
			part := timePart.FindStringSubmatch(rest)
			if part == nil || timeUnit(part[2]) == 0 {
				total = -1
				break
			}
			number, _ := strconv.ParseFloat(part[1], 64)
			total, rest = total+float64(number*float64(timeUnit(part[2]))), rest[len(part[0]):]
		}
	}
	if text == "" || !(total >= 0) {
		return 0, fmt.Errorf("%q is not a time such as 500ms, 10s or 2m", text)
	}
	if total >= math.MaxInt64 {
		return math.MaxInt64, nil
	}
	return time.Duration(math.Round(total)), nil
}
