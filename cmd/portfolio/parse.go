package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"example.com/portfolio/internal/cli"
	"example.com/portfolio/internal/model"
)

// parseCount reads a whole number that is not negative, such as 2000 or 2e9.
func parseCount(text string) (int64, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil && n >= 0 {
		return n, nil
	}
	if f, err := strconv.ParseFloat(text, 64); err == nil && f >= 0 && f < math.MaxInt64 && f == math.Trunc(f) {
		return int64(f), nil
	}
	return 0, fmt.Errorf("%q is not a whole number from 0 to 2^63-1", text)
}

// parseMilliseconds reads a time, which is in milliseconds unless it names a unit.
func parseMilliseconds(text string) (time.Duration, error) {
	return cli.ParseDuration(text, time.Millisecond)
}

func parseDistance(text string) (float64, error) {
	distance, err := strconv.ParseFloat(text, 64)
	if err != nil || !(distance >= 0) {
		return 0, fmt.Errorf("%q is not a number from 0 up", text)
	}
	return distance, nil
}

// parseSeed also takes a negative seed, for the same bits as MiniZinc would send.
func parseSeed(text string) (uint64, error) {
	if seed, err := strconv.ParseUint(text, 10, 64); err == nil {
		return seed, nil
	}
	if seed, err := strconv.ParseInt(text, 10, 64); err == nil {
		return uint64(seed), nil
	}
	return 0, fmt.Errorf("%q is not a 64-bit integer", text)
}

func parseTolerance(text string) (float64, error) {
	tolerance, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a tolerance such as 1e-6", text)
	}
	return tolerance, model.CheckTolerance(tolerance)
}

// parseGap reads a fraction such as 0.05, or 5%.
func parseGap(text string) (float64, error) {
	number, isPercent := strings.CutSuffix(text, "%")
	gap, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !(gap >= 0) {
		return 0, fmt.Errorf("%q is not a gap such as 0.05 or 5%%", text)
	}
	if isPercent {
		gap /= 100
	}
	return gap, nil
}
