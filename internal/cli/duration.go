package cli

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	timePart  = regexp.MustCompile(`^\s*(\d+\.?\d*|\.\d+)\s*([a-zµ]+)\s*`)
	timeUnits = map[string]time.Duration{
		"ns": time.Nanosecond, "us": time.Microsecond, "µs": time.Microsecond, "ms": time.Millisecond,
		"s": time.Second, "sec": time.Second, "secs": time.Second, "second": time.Second, "seconds": time.Second,
		"m": time.Minute, "min": time.Minute, "mins": time.Minute, "minute": time.Minute, "minutes": time.Minute,
		"h": time.Hour, "hour": time.Hour, "hours": time.Hour, "d": 24 * time.Hour, "day": 24 * time.Hour, "days": 24 * time.Hour,
	}
)

// ParseDuration reads a time such as 10s, 2m, 1.5h or 1h30m. A bare number counts the
// given unit. One too long to hold becomes the longest.
func ParseDuration(text string, bare time.Duration) (time.Duration, error) {
	total, err := strconv.ParseFloat(text, 64)
	if total *= float64(bare); err != nil {
		for rest := strings.ToLower(text); rest != ""; {
			part := timePart.FindStringSubmatch(rest)
			if part == nil || timeUnits[part[2]] == 0 {
				total = -1
				break
			}
			number, _ := strconv.ParseFloat(part[1], 64)
			total, rest = total+float64(number*float64(timeUnits[part[2]])), rest[len(part[0]):]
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
