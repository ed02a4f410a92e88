package main

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// internalType stands for a type that no other module can name, and that may change.
const internalType = "<internal>"

// broken returns the released facts that the present ones do not imply.
func broken(released, present facts) facts {
	return slices.DeleteFunc(slices.Clone(released), func(fact string) bool {
		return slices.Contains(present, fact) || slices.ContainsFunc(present, implies(fact))
	})
}

var rangeFact = regexp.MustCompile(`^(.* takes )(-?\d+)\.\.(-?\d+)$`)

// implies returns the test for a fact that differs from the released one but keeps
// it: by a wider range, or by another type in place of an internal one.
func implies(released string) func(present string) bool {
	if subject, low, high, ok := parseRange(released); ok {
		return func(present string) bool {
			s, l, h, ok := parseRange(present)
			return ok && s == subject && l <= low && h >= high
		}
	}
	return regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(released), internalType, `[^,()]+`) + "$").MatchString
}

func parseRange(fact string) (subject string, low, high int64, ok bool) {
	match := rangeFact.FindStringSubmatch(fact)
	if match == nil {
		return "", 0, 0, false
	}
	low, lowErr := strconv.ParseInt(match[2], 10, 64)
	high, highErr := strconv.ParseInt(match[3], 10, 64)
	return match[1], low, high, lowErr == nil && highErr == nil
}
