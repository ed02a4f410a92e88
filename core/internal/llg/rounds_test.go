package llg_test

import (
	"os"
	"strconv"
)

var rounds = func() int { n, _ := strconv.Atoi(os.Getenv("ROUNDS")); return max(n, 150) }()
