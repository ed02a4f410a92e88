//go:build !checked

package engine

// Checked is set by the build tag "checked", which turns on costly assertions.
const Checked = false
